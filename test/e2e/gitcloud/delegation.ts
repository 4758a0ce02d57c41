import { readFileSync } from 'node:fs';
import { DefaultQueryExecutor } from 'kysely';
import { ForbiddenError, PolicyEngine } from 'nest-portcullis/polar';
import { withMockUser } from 'nest-portcullis/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Caller } from '../../../apps/gitcloud/src/access/caller.js';
import { entity } from '../../../apps/gitcloud/src/access/entity.js';
import { OrganizationMembersService } from '../../../apps/gitcloud/src/organizations/organization-members.service.js';
import { PERMISSIONS } from '../../../apps/gitcloud/src/roles/permissions.js';
import { checkEveryPermissionIsWeighed } from '../../../apps/gitcloud/src/startup/check-policy.js';
import { idOf, type Client } from './client.js';
import { foundOrganization } from './fixtures.js';
import type { Site } from './site.js';

export function describeDelegation({ app, ana, ben, cho }: Site) {
  const OF_A_READER = ['repository.read', 'repository.create_issues'];
  const OF_A_MEMBER = [
    ...OF_A_READER,
    'organization.read_details',
    'organization.view_members',
    'organization.create_repositories',
  ];

  /** Ana's organization, in which ben holds just these permissions. */
  async function delegate(...permissions: string[]) {
    const founded = await foundOrganization(ana);
    await founded.define('deputy', permissions);
    await founded.appoint(ben, 'deputy');
    return founded;
  }

  describe('nobody grants more than they hold', () => {
    it('offers custom roles exactly the permissions that an admin has', async () => {
      const { org, repo } = await delegate(...PERMISSIONS);
      const held = [
        ...(await ana.permissionsOn(org)).map((action) => `organization.${action}`),
        ...(await ana.permissionsOn(repo)).map((action) => `repository.${action}`),
      ];
      expect(held).toEqual(PERMISSIONS.toSorted());
      await ben.gets(200, `PUT ${org}/members/cho`, { role: 'admin' });
    });

    it.each([
      ['Organization', '"read", "read_details",'],
      ['Repository', '"read", "create_issues",'],
    ])('does not start with a permission of %s that is left out of the comparison', async (type, declared) => {
      const policy = readFileSync(new URL('../../../apps/gitcloud/authorization.polar', import.meta.url), 'utf8');
      const engine = await PolicyEngine.load({ source: policy.replace(declared, `"archive", ${declared}`) });
      await expect(checkEveryPermissionIsWeighed(engine)).rejects.toThrow(`"archive" to is_weighed for ${type}`);
    });

    it('refuses a new custom role with any one permission that its author lacks', async () => {
      const held = ['organization.read', 'organization.manage_roles', 'repository.read'];
      const { org } = await delegate(...held);
      for (const name of PERMISSIONS) {
        await ben.gets(held.includes(name) ? 201 : 403, `POST ${org}/roles`, { name, permissions: [name] });
      }
    });

    it('does not count what is held on single repositories, or because they are public', async () => {
      const { org, repo } = await delegate('organization.manage_roles');
      await ana.gets(200, `PATCH ${repo}`, { public: true });
      await ana.gets(200, `PUT ${repo}/members/ben`, { role: 'admin' });
      await ben.gets(403, `POST ${org}/roles`, { name: 'reads', permissions: ['repository.read'] });
      await ana.gets(204, `DELETE ${repo}`);
      await ben.gets(403, `POST ${org}/roles`, { name: 'reads', permissions: ['repository.read'] });
    });

    it('does not let what the public may do be turned into a role that outlasts it', async () => {
      const { repo } = await delegate('repository.invite', 'repository.manage_members', 'repository.create_issues');
      await ana.gets(200, `PATCH ${repo}`, { public: true });
      await ben.gets(403, `POST ${repo}/members`, { username: 'ben', role: 'reader' });
      await ben.gets(403, `PUT ${repo}/members/cho`, { role: 'reader' });
      await ana.gets(200, `PUT ${repo}/members/ben`, { role: 'reader' });
      await ben.gets(200, `PUT ${repo}/members/cho`, { role: 'reader' });
    });

    it('refuses to widen a role past its editor, and to narrow or delete one that is wider', async () => {
      const { org, define } = await delegate('organization.manage_roles', 'repository.read');
      await define('janitor', ['repository.delete']);
      await ben.gets(403, `PUT ${org}/roles/deputy`, {
        permissions: ['organization.manage_roles', 'repository.delete'],
      });
      await ben.gets(403, `PUT ${org}/roles/janitor`, { permissions: [] });
      await ben.gets(403, `DELETE ${org}/roles/janitor`);
      await define('small', []);
      await ben.gets(200, `PUT ${org}/roles/small`, { permissions: ['repository.read'] });
      await ben.gets(204, `DELETE ${org}/roles/small`);
    });

    it('refuses to assign a wider organization role, to others or to oneself', async () => {
      const { org, define } = await delegate('organization.manage_members', 'repository.read');
      await define('janitor', ['repository.delete']);
      await define('auditor', ['repository.read']);
      for (const role of ['admin', 'member', 'janitor']) {
        await ben.gets(403, `PUT ${org}/members/cho`, { role });
        await ben.gets(403, `PUT ${org}/members/ben`, { role });
      }
      await ben.gets(200, `PUT ${org}/members/cho`, { role: 'auditor' });
      await ben.gets(204, `DELETE ${org}/members/cho`);
    });

    it('counts the default role as part of being a member', async () => {
      const { org } = await delegate('organization.manage_members', ...OF_A_MEMBER);
      await ana.gets(200, `PUT ${org}/default-role`, { role: 'editor' });
      await ben.gets(403, `PUT ${org}/members/cho`, { role: 'member' });
      await ana.gets(204, `DELETE ${org}/default-role`);
      await ben.gets(200, `PUT ${org}/members/cho`, { role: 'member' });
    });

    it('refuses to demote or remove someone who holds more, wherever in the organization', async () => {
      const { org, repo, appoint } = await delegate('organization.manage_members', ...OF_A_MEMBER);
      await appoint(cho, 'admin');
      await ben.gets(403, `PUT ${org}/members/cho`, { role: 'member' });
      await ben.gets(403, `DELETE ${org}/members/cho`);
      await appoint(cho, 'member');
      await ana.gets(200, `PUT ${repo}/members/cho`, { role: 'editor' });
      await ben.gets(403, `DELETE ${org}/members/cho`);
      await ana.gets(204, `DELETE ${repo}/members/cho`);
      await ben.gets(204, `DELETE ${org}/members/cho`);
    });

    it('holds for repository roles', async () => {
      const { repo, group } = await delegate('repository.manage_members', 'repository.invite', ...OF_A_MEMBER);
      const crew = `${repo}/groups/${idOf(await group('Crew'))}`;
      await ben.gets(403, `POST ${repo}/members`, { username: 'cho', role: 'editor' });
      await ben.gets(201, `POST ${repo}/members`, { username: 'cho', role: 'reader' });
      await ben.gets(409, `POST ${repo}/members`, { username: 'ana', role: 'reader' });
      await ben.gets(403, `PUT ${repo}/members/ben`, { role: 'admin' });
      for (const holder of [`${repo}/members/cho`, crew]) {
        await ben.gets(403, `PUT ${holder}`, { role: 'editor' });
        await ben.gets(200, `PUT ${holder}`, { role: 'reader' });
        await ben.gets(204, `DELETE ${holder}`);
        await ana.gets(200, `PUT ${holder}`, { role: 'editor' });
        await ben.gets(403, `PUT ${holder}`, { role: 'reader' });
        await ben.gets(403, `DELETE ${holder}`);
      }
    });

    it('holds for the default role, going up or down', async () => {
      const { org } = await delegate('organization.set_default_role', ...OF_A_READER);
      await ben.gets(403, `PUT ${org}/default-role`, { role: 'editor' });
      await ben.gets(200, `PUT ${org}/default-role`, { role: 'reader' });
      await ben.gets(204, `DELETE ${org}/default-role`);
      await ana.gets(200, `PUT ${org}/default-role`, { role: 'editor' });
      await ben.gets(403, `PUT ${org}/default-role`, { role: 'reader' });
      await ben.gets(403, `DELETE ${org}/default-role`);
    });

    it('holds for joining or leaving a group, by what the groups around it hold too', async () => {
      const { repo, appoint, group } = await delegate('organization.manage_groups', ...OF_A_MEMBER);
      await appoint(cho, 'member');
      const [outer, inner, plain] = [await group('Outer'), await group('Inner'), await group('Plain')];
      await ana.gets(200, `PUT ${repo}/groups/${idOf(outer)}`, { role: 'editor' });
      await ana.gets(200, `PUT ${outer}/groups/${idOf(inner)}`);
      await ben.gets(200, `PUT ${plain}/members/cho`);
      await ben.gets(204, `DELETE ${plain}/members/cho`);
      await ana.gets(200, `PUT ${inner}/members/cho`);

      await ben.gets(403, `PUT ${inner}/members/ben`);
      await ben.gets(403, `PUT ${inner}/groups/${idOf(plain)}`);
      await ben.gets(403, `DELETE ${inner}/members/cho`);
      await ben.gets(403, `DELETE ${outer}/groups/${idOf(inner)}`);
      await ben.gets(403, `DELETE ${inner}`);
      await ben.gets(204, `DELETE ${plain}`);
    });

    it("holds for a group's role in the organization", async () => {
      const { group } = await delegate('organization.manage_members', ...OF_A_MEMBER);
      const crew = await group('Crew');
      await ben.gets(403, `PUT ${crew}/role`, { role: 'admin' });
      expect(await ben.gets(200, `PUT ${crew}/role`, { role: 'deputy' })).toMatchObject({ role: 'deputy' });
      await ben.gets(204, `DELETE ${crew}/role`);
      await ana.gets(200, `PUT ${crew}/role`, { role: 'admin' });
      await ben.gets(403, `PUT ${crew}/role`, { role: 'member' });
      await ben.gets(403, `DELETE ${crew}/role`);
    });

    it('compares with a person or a group in one SQL statement', async () => {
      const { org, repo, group } = await delegate('repository.read');
      const [anasId, bensId] = await ana.lists(`${org}/members`, 'id');
      const others = [entity('User', bensId), entity('Group', idOf(await group('Crew')))];
      const queries = vi.spyOn(DefaultQueryExecutor.prototype, 'executeQuery');
      onTestFinished(() => queries.mockRestore());

      for (const scope of [entity('Organization', idOf(org)), entity('Repository', idOf(repo))]) {
        for (const other of others) {
          queries.mockClear();
          expect(await withMockUser({ id: String(anasId) }, () => app.get(Caller).matches(other, scope))).toBe(true);
          expect(queries).toHaveBeenCalledOnce();
        }
      }
    });
  });

  describe('the last admin', () => {
    it('cannot be removed or demoted until there is another', async () => {
      const { org, appoint } = await foundOrganization(ana);
      expect(await ana.gets(409, `DELETE ${org}/members/ana`)).toMatchObject({ code: 'last_admin' });
      await ana.gets(409, `PUT ${org}/members/ana`, { role: 'member' });
      await appoint(ben, 'admin');
      await ana.gets(204, `DELETE ${org}/members/ana`);
      await ben.gets(409, `DELETE ${org}/members/ben`);
    });

    it('remains when all the admins step down at once', async () => {
      const { org, appoint } = await foundOrganization(ana);
      await appoint(ben, 'admin');
      await appoint(cho, 'admin');
      const answers = await Promise.all(
        [ana, ben, cho].map((admin) => admin.send(`PUT ${org}/members/${admin.name}`, { role: 'member' })),
      );
      expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 409]);
    });

    // The service is called directly, as if the routes' rules had just let both requests in.
    const removal = async (org: string, by: Client, of: Client) => {
      const { id } = await by.gets(200, `GET /api/users/${by.name}`);
      return () =>
        withMockUser({ id: String(id) }, () => app.get(OrganizationMembersService).remove(idOf(org), of.name));
    };

    it('remains when two changes that were both allowed run interleaved', async () => {
      const { org, appoint } = await foundOrganization(ana);
      await appoint(ben, 'admin');
      await appoint(cho, 'member');
      const removals = [await removal(org, ana, ana), await removal(org, ben, ben)];
      await Promise.allSettled(removals.map((remove) => remove()));
      expect(await cho.lists(`${org}/members`, 'role')).toEqual(['admin', 'member']);
    });

    it('is not all that stops two admins from removing each other at once', async () => {
      const { org, appoint } = await foundOrganization(ana);
      await appoint(ben, 'admin');
      await appoint(cho, 'admin');
      const removals = [await removal(org, ana, ben), await removal(org, ben, ana)];
      const outcomes = await Promise.allSettled(removals.map((remove) => remove()));
      expect(outcomes.filter(({ status }) => status === 'rejected')).toEqual([
        { status: 'rejected', reason: expect.any(ForbiddenError) },
      ]);
      expect(await cho.lists(`${org}/members`, 'role')).toEqual(['admin', 'admin']);
    });
  });
}
