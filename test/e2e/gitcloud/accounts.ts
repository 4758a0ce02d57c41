import bcrypt from 'bcrypt';
import { describe, expect, it } from 'vitest';
import { Database } from '../../../apps/gitcloud/src/database/database.js';
import { DEMO_PASSWORD } from '../../../apps/gitcloud/src/demo/demo-users.js';
import { GitCloudUserDetails } from '../../../apps/gitcloud/src/users/user-details.service.js';
import { Client, PASSWORD } from './client.js';
import type { Site } from './site.js';

export function describeAccounts({ app, url, ana, ben }: Site) {
  const db = app.get(Database);
  const rowOf = (name: string) => db.selectFrom('users').selectAll().where('username', '=', name).executeTakeFirst();
  const edit = (name: string, row: object) => db.updateTable('users').set(row).where('username', '=', name).execute();
  const logInWarden = () => Client.login(url, 'warden', DEMO_PASSWORD);

  describe('an account', () => {
    it('is seen by its owner, and changed only by a site administrator other than its owner', async () => {
      const warden = await logInWarden();
      const account = { id: expect.any(Number), username: 'ben', disabled: false, siteAdmin: false };
      for (const changes of [{ siteAdmin: true }, { siteAdmin: false }, { disabled: true }]) {
        for (const caller of [ana, ben]) await caller.gets(403, 'PATCH /api/users/ben/account', changes);
        await warden.gets(403, 'PATCH /api/users/WARDEN/account', changes);
      }
      await warden.gets(400, 'PATCH /api/users/ben/account', { passwordHash: 'x' });
      await warden.gets(404, 'PATCH /api/users/ghost/account', { disabled: true });
      expect(await ben.gets(200, 'GET /api/users/ben/account')).toEqual(account);
      expect(await warden.permissionsOn('/api/users/warden')).not.toContain('administer');
    });

    it('loses its sessions for good when it is disabled, and may log in again once enabled', async () => {
      const [warden, dee] = [await logInWarden(), await Client.register(url, 'dee')];
      expect(await warden.gets(200, 'PATCH /api/users/dee/account', { disabled: true })).toMatchObject({
        disabled: true,
      });
      await dee.gets(401, 'POST /auth/login', { username: 'dee', password: PASSWORD });
      await warden.gets(200, 'PATCH /api/users/dee/account', { disabled: false });
      await dee.gets(401, 'GET /api/orgs');
      await Client.login(url, 'dee', PASSWORD);
    });

    it('is shut out by its row alone, should its sessions not have been ended', async () => {
      const kofi = await Client.login(url, 'kofi', DEMO_PASSWORD);
      await edit('kofi', { disabled: true });
      await kofi.gets(401, 'GET /api/orgs');
    });

    it('has a weak, imported hash replaced at login, and never by a stale writer', async () => {
      const imported = (await bcrypt.hash(PASSWORD, 4)).replace('$2b$', '$2y$');
      await edit('wren', { passwordHash: imported });
      await Client.login(url, 'wren', PASSWORD);
      await expect.poll(async () => (await rowOf('wren'))!.passwordHash).toMatch(/^\$2b\$10\$/);

      const stale = { id: String((await rowOf('wren'))!.id), passwordHash: 'stale', previousHash: imported };
      expect(await new GitCloudUserDetails(db, { demo: true }).updatePassword(stale)).toBe(false);
      await Client.login(url, 'wren', PASSWORD);
    });
  });
}
