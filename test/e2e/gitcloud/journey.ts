import { describe, expect, it } from 'vitest';
import { DEMO_PASSWORD } from '../../../apps/gitcloud/src/demo/demo-users.js';
import { Client, idOf } from './client.js';
import { foundOrganization } from './fixtures.js';
import type { Site } from './site.js';

/** What takes several steps to see. Who may send each single request is in matrix.test.ts. */
export function describeJourney({ url, ana, ben, cho }: Site) {
  async function workshop() {
    const founded = await foundOrganization(ana);
    const open = await ana.creates(`${founded.org}/repos`, { name: 'showcase', public: true });
    await founded.appoint(ben, 'member');
    return { ...founded, open };
  }

  describe('ana founds an organization, ben joins it, and cho stays outside', () => {
    it('shows a public repository to everybody, until it is made private', async () => {
      const { org, open } = await workshop();
      const issue = await ben.creates(`${open}/issues`, { title: 'Seen by all' });
      expect(await cho.lists(`${org}/repos`)).toEqual(['showcase']);
      await cho.gets(200, `GET ${issue}`);
      await ana.gets(200, `PATCH ${open}`, { public: false });
      expect(await cho.lists(`${org}/repos`)).toEqual([]);
      await cho.gets(404, `GET ${issue}`);
    });

    it('ends access on the request right after a role is removed', async () => {
      const { org, repo } = await workshop();
      await ana.gets(200, `PUT ${repo}/members/cho`, { role: 'reader' });
      await cho.gets(200, `GET ${repo}`);
      await ana.gets(204, `DELETE ${repo}/members/cho`);
      await cho.gets(404, `GET ${repo}`);

      await ben.gets(200, `GET ${repo}`);
      await ana.gets(204, `DELETE ${org}/members/ben`);
      await ben.gets(404, `GET ${repo}`);
    });

    it('takes what someone had through the organization when they are removed, for good', async () => {
      const { org, repo, appoint, group } = await workshop();
      const own = await ben.creates(`${org}/repos`, { name: 'bens' });
      const issue = await ben.creates(`${repo}/issues`, { title: 'Mine' });
      const owners = await group('Owners');
      await ana.gets(200, `PUT ${owners}/role`, { role: 'admin' });
      await ana.gets(200, `PUT ${owners}/members/ben`);
      const elsewhere = await foundOrganization(cho);
      await cho.gets(200, `PUT ${elsewhere.repo}/members/ben`, { role: 'reader' });

      await ana.gets(204, `DELETE ${org}/members/ben`);
      await ben.gets(404, `GET ${own}`);
      await ben.gets(404, `PATCH ${issue}`, { closed: true });
      await ben.gets(200, `GET ${elsewhere.repo}`);
      await appoint(ben, 'member');
      expect(await ben.permissionsOn(own)).toEqual(['create_issues', 'read']);
    });

    it('allows comments, and edits to them, only while an issue is open', async () => {
      const { repo } = await workshop();
      await ana.creates(`${repo}/issues`, { title: 'By ana' });
      const issue = await ben.creates(`${repo}/issues`, { title: 'By ben' });
      const comment = await ben.creates(`${issue}/comments`, { body: 'Me too' });

      expect(await ben.gets(200, `PATCH ${issue}`, { closed: true })).toMatchObject({ number: 2, closed: true });
      expect(await ben.lists(`${repo}/issues?state=open`, 'title')).toEqual(['By ana']);
      await ben.gets(403, `PATCH ${comment}`, { body: 'Edited' });
      await ana.gets(200, `PATCH ${issue}`, { closed: false });
      await ben.gets(201, `POST ${issue}/comments`, { body: 'One more thing' });
      expect(await ben.gets(200, `PATCH ${comment}`, { body: 'Edited' })).toMatchObject({ body: 'Edited' });
    });

    it('lists each comment and job as it is when fetched alone, permissions included', async () => {
      const { repo } = await workshop();
      const issue = await ana.creates(`${repo}/issues`, { title: 'Plans' });
      const comments = [];
      for (const author of [ana, ben]) comments.push(await author.creates(`${issue}/comments`, { body: 'Hello' }));
      const job = await ana.creates(`${repo}/jobs`, { name: 'deploy' });
      await ana.gets(200, `POST ${job}/cancel`);

      for (const caller of [ana, ben]) {
        for (const [list, paths] of Object.entries({ [`${issue}/comments`]: comments, [`${repo}/jobs`]: [job] })) {
          const alone = await Promise.all(paths.map((path) => caller.gets(200, `GET ${path}`)));
          expect((await caller.gets(200, `GET ${list}`)).items).toEqual(alone);
        }
      }
      expect(await ben.lists(`${repo}/jobs`, 'status')).toEqual(['canceled']);
    });

    it('gives people the roles of their groups, however nested, even in a cycle', async () => {
      const { repo, group } = await workshop();
      const [outer, middle, inner] = [await group('Outer'), await group('Middle'), await group('Inner')];
      await ana.gets(200, `PUT ${repo}/groups/${idOf(outer)}`, { role: 'editor' });
      await ana.gets(200, `PUT ${middle}/groups/${idOf(inner)}`);
      await ben.gets(403, `PUT ${inner}/members/ben`);
      await ana.gets(200, `PUT ${inner}/members/ben`);
      await ana.gets(200, `PUT ${inner}/groups/${idOf(outer)}`);
      expect(await ben.permissionsOn(repo)).not.toContain('write');

      await ana.gets(200, `PUT ${outer}/groups/${idOf(middle)}`);
      expect(await ben.permissionsOn(repo)).toContain('write');
      expect(await ben.lists(`${outer}/groups`)).toEqual(['Middle']);
      expect(await ben.lists(`${inner}/members`, 'username')).toEqual(['ben']);
      expect(await ana.lists(`${repo}/groups`, 'role')).toEqual(['editor']);
      await cho.gets(404, `GET ${outer}`);
      await ana.gets(204, `DELETE ${outer}/groups/${idOf(middle)}`);
      expect(await ben.permissionsOn(repo)).not.toContain('write');
    });

    it('keeps groups within their organization, even for an admin of both', async () => {
      const { repo, group } = await workshop();
      const ours = await group('Ours');
      const theirs = await (await foundOrganization(ana)).group('Theirs');
      await ana.gets(404, `PUT ${ours}/groups/${idOf(theirs)}`);
      await ana.gets(404, `PUT ${repo}/groups/${idOf(theirs)}`, { role: 'reader' });
      expect(await ana.gets(409, `PUT ${theirs}/members/ben`)).toMatchObject({ field: 'username' });
    });

    it('grants what a custom role lists and no more, in its own organization only', async () => {
      const { org, repo, appoint, define } = await workshop();
      const other = await foundOrganization(ana);
      await ben.gets(403, `POST ${org}/roles`, { name: 'auditor', permissions: ['repository.read'] });
      await define('auditor', ['repository.read']);
      await ana.gets(200, `PUT ${org}/default-role`, { role: 'admin' });
      await appoint(cho, 'auditor');

      expect(await cho.permissionsOn(repo)).toEqual(['read']);
      expect(await cho.permissionsOn(org)).toEqual(['read']);
      expect(await cho.lists(`${org}/repos`)).toEqual(['vault', 'showcase']);
      await cho.gets(403, `DELETE ${repo}`);
      await cho.gets(404, `GET ${other.repo}`);
      await ana.gets(400, `PUT ${other.org}/members/cho`, { role: 'auditor' });
      await ana.gets(404, `DELETE ${other.org}/roles/auditor`);

      await ana.gets(200, `PUT ${org}/roles/auditor`, { permissions: ['repository.read', 'repository.delete'] });
      await cho.gets(204, `DELETE ${repo}`);
    });

    it('ends a custom role when it is deleted, even if another takes its name', async () => {
      const { org, repo, appoint, define } = await workshop();
      await define('auditor', ['repository.read']);
      await appoint(cho, 'auditor');
      await ana.gets(204, `DELETE ${org}/roles/auditor`);
      await define('auditor', ['repository.read']);
      await cho.gets(404, `GET ${repo}`);
      expect(await ana.lists(`${org}/members`, 'role')).toEqual(['admin', 'member', null]);
    });

    it('lets the site administrator into nothing that has been deleted', async () => {
      const { org, repo } = await workshop();
      const warden = await Client.login(url, 'warden', DEMO_PASSWORD);
      await warden.gets(204, `DELETE ${org}`);
      for (const route of [
        `GET ${org}`,
        `DELETE ${org}`,
        `GET ${org}/members`,
        `GET ${repo}/issues`,
        `DELETE ${repo}`,
      ]) {
        await warden.gets(404, route);
      }
    });

    it('keeps the billing address out of lists, and out of the answer to a change', async () => {
      const { org, appoint, define } = await workshop();
      expect(JSON.stringify(await cho.gets(200, 'GET /api/orgs'))).not.toContain('Quay');
      await define('copywriter', ['organization.update']);
      await appoint(cho, 'copywriter');
      expect(await cho.gets(200, `PATCH ${org}`, { description: 'New' })).toMatchObject({ billingAddress: '***' });
    });

    it('answers for a hidden repository exactly as for a missing one, before or after loading it', async () => {
      const { org, repo } = await workshop();
      expect(await ben.gets(200, `GET ${org}/repos/vault`)).toMatchObject({ id: idOf(repo) });
      const missing = await cho.gets(404, `GET ${org}/repos/nothing`);
      expect(await cho.gets(404, `GET ${org}/repos/vault`)).toEqual(missing);
      expect(await cho.gets(404, `PATCH ${repo}`, { public: true })).toEqual(missing);
      expect(await cho.gets(404, 'GET /api/repos/999999999999')).toEqual(missing);
    });

    it('fills each page with what the caller may read', async () => {
      const { org } = await workshop();
      for (const name of ['a', 'B', 'c', 'D', 'e']) await ana.creates(`${org}/repos`, { name, public: name < 'a' });
      const first = await cho.gets(200, `GET ${org}/repos?limit=2`);
      expect(first.items).toMatchObject([{ name: 'showcase' }, { name: 'B' }]);
      const second = await cho.gets(200, `GET ${org}/repos?limit=1&cursor=${first.nextCursor}`);
      expect(second).toMatchObject({ items: [{ name: 'D' }], nextCursor: null });
    });

    it('pages through every list, to the same items as in one page', async () => {
      const { org, repo, define, group } = await workshop();
      const [crew, issue] = [await group('Crew'), await ana.creates(`${repo}/issues`, { title: 'First' })];
      await ana.creates(`${repo}/issues`, { title: 'Second' });
      for (const name of ['ana', 'ben']) {
        const id = idOf(await group(name));
        await define(name, []);
        await ana.creates(`${issue}/comments`, { body: name });
        await ana.creates(`${repo}/jobs`, { name });
        await ana.gets(200, `PUT ${crew}/members/${name}`);
        await ana.gets(200, `PUT ${crew}/groups/${id}`);
        await ana.gets(200, `PUT ${repo}/groups/${id}`, { role: 'reader' });
        await ana.gets(200, `PUT ${repo}/members/${name}`, { role: 'admin' });
      }
      await foundOrganization(ana);
      for (const path of [
        ...['orgs', 'repos', 'users/ana/orgs'].map((each) => `/api/${each}`),
        ...['members', 'roles', 'groups', 'repos'].map((each) => `${org}/${each}`),
        ...['members', 'groups', 'writers', 'issues', 'jobs'].map((each) => `${repo}/${each}`),
        ...['members', 'groups'].map((each) => `${crew}/${each}`),
        `${issue}/comments`,
      ]) {
        const { items } = await ana.gets(200, `GET ${path}?limit=2`);
        const first = await ana.gets(200, `GET ${path}?limit=1`);
        const second = await ana.gets(200, `GET ${path}?limit=1&cursor=${first.nextCursor}`);
        expect([first.items, second.items], path).toEqual([[items[0]], [items[1]]]);
      }
    });

    it('finds a name in any case', async () => {
      const { org } = await workshop();
      expect(await ben.gets(200, `GET ${org}/repos/VAULT`)).toMatchObject({ name: 'vault', public: false });
      expect(await ben.gets(200, 'GET /api/users/ANA')).toMatchObject({ username: 'ana' });
    });

    it('never reuses the id of something deleted', async () => {
      const { org, open } = await workshop();
      await ana.gets(204, `DELETE ${org}`);
      const next = await foundOrganization(ana);
      expect(idOf(next.org)).toBeGreaterThan(idOf(org));
      expect(idOf(next.repo)).toBeGreaterThan(idOf(open));
    });
  });
}
