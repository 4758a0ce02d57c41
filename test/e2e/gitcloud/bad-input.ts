import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import { Database } from '../../../apps/gitcloud/src/database/database.js';
import { Client, PASSWORD } from './client.js';
import { foundOrganization } from './fixtures.js';
import type { Site } from './site.js';

export async function describeBadInput({ app, url, ana }: Site) {
  const { org, repo, define, group } = await foundOrganization(ana);
  const issue = await ana.creates(`${repo}/issues`, { title: 'First' });
  await ana.creates('/api/orgs', { name: 'Taken' });
  await ana.creates(`${org}/repos`, { name: 'taken' });
  await define('taken', []);
  await define('other', ['repository.read']);
  await group('taken');

  async function everyRow() {
    const db = app.get(Database);
    const tables = await db.introspection.getTables();
    return Promise.all(tables.map(async ({ name }) => (await sql`select * from ${sql.table(name)}`.execute(db)).rows));
  }

  const NESTED = '['.repeat(40_000) + ']'.repeat(40_000);

  const CASES: [what: string, status: number, field: string, route: string, body?: unknown][] = [
    ['malformed JSON', 400, 'body', 'POST /api/orgs', '{"name":'],
    ['a huge body', 413, 'body', 'POST /api/orgs', { name: 'x'.repeat(200_000) }],
    ['a list for a body', 400, 'body', 'POST /api/orgs', []],
    ['null for a body', 400, 'body', 'POST /api/orgs', 'null'],
    ['deep nesting', 400, 'name', 'POST /api/orgs', `{"name":${NESTED}}`],
    ['a missing field', 400, 'name', 'POST /api/orgs', {}],
    ['a number for a name', 400, 'name', 'POST /api/orgs', { name: 7 }],
    ['a blank name', 400, 'name', 'POST /api/orgs', { name: '  ' }],
    ['a long name', 400, 'name', 'POST /api/orgs', { name: 'x'.repeat(101) }],
    ['NUL in a name', 400, 'name', 'POST /api/orgs', { name: 'a\0b' }],
    ['half a surrogate pair', 400, 'name', 'POST /api/orgs', { name: 'a\ud800' }],
    ['NUL in a comment', 400, 'body', `POST ${issue}/comments`, { body: 'a\0b' }],
    ['NUL in a login', 400, 'username', 'POST /auth/login', { username: 'ana\0', password: PASSWORD }],
    ['NUL in a path', 400, 'username', `PUT ${org}/members/ana%00`, { role: 'member' }],
    ['a broken escape in an id', 400, 'path', 'DELETE /api/repos/%E0%A4%A'],
    ['a name that is not UTF-8', 400, 'path', `PUT ${org}/members/%ff`, { role: 'member' }],
    ['a field that is not theirs to set', 400, 'organizationId', `PATCH ${repo}`, { name: 'x', organizationId: 1 }],
    ['a default role in a PATCH', 400, 'defaultRole', `PATCH ${org}`, { defaultRole: 'admin' }],
    ['an empty PATCH', 400, 'body', `PATCH ${repo}`, {}],
    ['a string for a boolean', 400, 'public', `POST ${org}/repos`, { name: 'x', public: 'false' }],
    ['a number for a boolean', 400, 'closed', `PATCH ${issue}`, { closed: 1 }],
    ['an unknown role', 400, 'role', `PUT ${org}/members/ben`, { role: 'site_admin' }],
    ["an organization's role on a repository", 400, 'role', `PUT ${repo}/members/ben`, { role: 'member' }],
    ['an unknown permission', 400, 'permissions', `POST ${org}/roles`, { name: 'x', permissions: ['repository.*'] }],
    ["a built-in role's name", 400, 'name', `POST ${org}/roles`, { name: ' Admin', permissions: [] }],
    ['renaming to a built-in role', 400, 'name', `PUT ${org}/roles/other`, { name: 'member', permissions: [] }],
    ['a second organization of one name', 409, 'name', 'POST /api/orgs', { name: 'TAKEN' }],
    ['a second repository of one name', 409, 'name', `POST ${org}/repos`, { name: 'taken' }],
    ['a second role of one name', 409, 'name', `POST ${org}/roles`, { name: 'taken', permissions: [] }],
    ['a second group of one name', 409, 'name', `POST ${org}/groups`, { name: 'taken' }],
    ['renaming an organization to a taken name', 409, 'name', `PATCH ${org}`, { name: 'Taken' }],
    ['renaming a repository to a taken name', 409, 'name', `PATCH ${repo}`, { name: 'taken', public: true }],
    ['renaming a role to a taken name', 409, 'name', `PUT ${org}/roles/other`, { name: 'taken', permissions: [] }],
    [
      'a taken username',
      409,
      'username',
      'POST /auth/register',
      { username: 'ANA', email: 'a@b.io', password: PASSWORD },
    ],
    [
      'a taken e-mail',
      409,
      'email',
      'POST /auth/register',
      { username: 'a', email: 'Ana@example.com', password: PASSWORD },
    ],
    ['a string for `disabled`', 400, 'disabled', 'PATCH /api/users/ben/account', { disabled: 'yes' }],
    ['a bad cursor', 400, 'cursor', 'GET /api/orgs?cursor=abc'],
    ['a huge cursor', 400, 'cursor', 'GET /api/orgs?cursor=99999999999'],
    ['two cursors', 400, 'cursor', 'GET /api/orgs?cursor=1&cursor=2'],
    ['a limit of 0', 400, 'limit', 'GET /api/orgs?limit=0'],
    ['a limit over 100', 400, 'limit', 'GET /api/orgs?limit=101'],
  ];

  describe('bad input', () => {
    it.each(CASES)('answers %s with %i, names %s and changes nothing', async (_what, status, field, route, body) => {
      const before = await everyRow();
      expect(await ana.gets(status, route, body)).toMatchObject({ field, message: expect.stringContaining(field) });
      expect(await everyRow()).toEqual(before);
    });

    it.each(['abc', '0', '-1', '01', '1.0', '1e0', '0x1', '9'.repeat(30), '1%00'])('refuses the id %s', async (id) => {
      expect(await ana.gets(400, `DELETE /api/repos/${id}`)).toMatchObject({ field: 'id' });
    });

    it('answers 404 for a person who is not there', async () => {
      await ana.gets(404, `PUT ${org}/members/ghost`, { role: 'member' });
      await ana.gets(404, `DELETE ${org}/members/ben`);
      await ana.gets(404, 'GET /api/users/ghost/orgs');
    });

    it('answers 404 for a second id that is too large for its column', async () => {
      const crew = await group('Crew');
      await ana.gets(404, `PUT ${crew}/groups/999999999999`);
      await ana.gets(404, `DELETE ${repo}/groups/999999999999`);
    });

    it('keeps text as text', async () => {
      const title = `'); drop table issues; -- <b>"é" 😀`;
      expect(await ana.gets(201, `POST ${repo}/issues`, { title })).toMatchObject({ title });
    });
  });

  describe('the OpenAPI document', async () => {
    const document = await new Client(url).gets(200, 'GET /docs-json');
    const routes = Object.entries<object>(document.paths)
      .filter(([path]) => path.startsWith('/api'))
      .flatMap(([path, methods]) => Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`));

    it('describes bodies, paging and the bearer token', () => {
      const { get, post } = document.paths['/api/orgs/{id}/repos'];
      expect(post.requestBody.content['application/json'].schema).toMatchObject({ required: ['name'] });
      expect(get.parameters.map(({ name }: { name: string }) => name).sort()).toEqual(['cursor', 'id', 'limit']);
      expect(document.components.securitySchemes.bearer).toMatchObject({ scheme: 'bearer' });
      expect(post).toMatchObject({ security: [{ bearer: [] }], responses: { 201: {}, 401: {}, 403: {} } });
      expect(document.paths['/auth/login'].post.security).toBeUndefined();
    });

    it('lists no route that answers with anything but 404 or 400 for a missing id', async () => {
      const withIds = routes.filter((route) => route.includes('{'));
      expect(withIds.length).toBeGreaterThan(40);
      for (const route of withIds.map((template) => template.replace(/\{\w+\}/g, '999999999999'))) {
        expect([400, 404], route).toContain((await ana.send(route)).status);
      }
    });

    it('has a page at /docs, with security headers', async () => {
      const { status, headers } = await fetch(`${url}/docs`);
      expect(status).toBe(200);
      expect(headers.get('content-security-policy')).toContain("default-src 'self'");
      expect(headers.get('x-powered-by')).toBeNull();
    });
  });
}
