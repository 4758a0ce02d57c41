// v1/gitcloud.sqlite and v1/gitcloud.postgres.sql were filled through the API, outside the demo. Their accounts and
// signing secrets exist nowhere else. See README.md before touching them.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { beforeAll, describe, expect, it } from 'vitest';
import { readSettings } from '../../apps/gitcloud/src/startup/settings.js';
import { start, urlOf } from '../../apps/gitcloud/src/startup/start.js';
import { Client, PASSWORD } from '../e2e/gitcloud/client.js';
import { scratchDirectory } from '../e2e/gitcloud/fixtures.js';
import { createDatabase, hasServer } from '../support/databases.js';

const frozen = (name: string) => new URL(`v1/${name}`, import.meta.url);
const DATA_DIR = scratchDirectory();

const RESTORERS = {
  async sqlite() {
    copyFileSync(frozen('gitcloud.sqlite'), join(DATA_DIR, 'gitcloud.db'));
    return { environment: { DATA_DIR }, drop: async () => undefined };
  },
  async postgres() {
    const { url, drop } = await createDatabase('postgres');
    const client = await new pg.Client(url).connect();
    await client.query(readFileSync(frozen('gitcloud.postgres.sql'), 'utf8')).finally(() => client.end());
    return { environment: { DATABASE_URL: url }, drop };
  },
};

const member = (username: string, role: string) => ({ username, role });

const CONTENTS = {
  'users/ana': { id: 1, email: 'ana@example.com' },
  'users/dee/account': { disabled: true, siteAdmin: false },
  'orgs/1': {
    name: 'Écluse',
    description: 'Locks and gates',
    billingAddress: '1 Quay Street\nPort Ember',
    defaultRole: 'editor',
  },
  'orgs/1/members': [member('ana', 'admin'), member('ben', 'member'), member('cho', 'auditor')],
  'orgs/1/roles': [{ name: 'auditor', permissions: ['organization.view_members', 'repository.read'] }],
  'orgs/1/groups': [
    { name: 'outer', role: 'member' },
    { name: 'inner', role: 'auditor' },
  ],
  'groups/1/groups': [{ name: 'inner' }],
  'groups/2/members': [{ username: 'ben' }],
  repos: [
    { name: 'vault', description: 'Private', public: false, protected: true, issueCount: 2 },
    { name: 'showcase', public: true, protected: false, issueCount: 0 },
  ],
  'repos/1': { readme: '# Vault 🔒\n' },
  'repos/1/groups': [{ name: 'outer', role: 'maintainer' }],
  'repos/2/members': [member('ana', 'admin'), member('cho', 'editor')],
  'repos/1/issues': [
    { number: 1, title: 'Open', closed: false, creator: 'ben' },
    { number: 2, title: 'Closed', closed: true, creator: 'ana' },
  ],
  'issues/1/comments': [{ body: "It's me", author: 'cho' }],
  'repos/1/jobs': [{ name: 'build', creator: 'ben', status: 'canceled' }],
};

for (const [dialect, restore] of Object.entries(RESTORERS)) {
  describe.skipIf(!hasServer(dialect))(`GitCloud's data of format 1, on ${dialect}`, () => {
    let url: string;
    const logIn = (username: string) => Client.login(url, username, PASSWORD);

    beforeAll(async () => {
      const { environment, drop } = await restore();
      const app = await start(readSettings({ PORT: '0', NODE_ENV: 'production', ...environment }));
      url = urlOf(app);
      return () => app.close().finally(drop);
    });

    it('is whole, as its site administrator sees it', async () => {
      const eli = await logIn('eli');
      for (const [path, expected] of Object.entries(CONTENTS)) {
        const body = await eli.gets(200, `GET /api/${path}`);
        expect(body.items ?? body, path).toMatchObject(expected);
      }
    });

    it('grants and denies as it did', async () => {
      const [ben, cho] = [await logIn('ben'), await logIn('cho')];
      await ben.gets(200, 'GET /api/repos/1/members');
      await ben.gets(403, 'GET /api/repos/2/members');
      expect(await ben.permissionsOn('/api/repos/2')).toContain('write');
      expect(await cho.permissionsOn('/api/repos/1')).toEqual(['read']);
      await cho.gets(401, 'POST /auth/login', { username: 'dee', password: PASSWORD });
      await (await Client.register(url, 'fay')).gets(404, 'GET /api/repos/1');
    });

    it('goes on from where its ids and numbers stood, and keeps its names taken', async () => {
      const ana = await logIn('ana');
      // Repository 3 was deleted.
      expect(await ana.creates('/api/orgs/1/repos', { name: 'new' })).toBe('/api/repos/4');
      expect(await ana.gets(201, 'POST /api/repos/1/issues', { title: 'New' })).toMatchObject({ number: 3 });
      await ana.gets(409, 'POST /api/orgs/1/repos', { name: 'VAULT' });
    });
  });
}
