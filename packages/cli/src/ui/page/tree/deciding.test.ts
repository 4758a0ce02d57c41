import { PolicyEngine } from 'nest-portcullis/polar';
import { expect, it } from 'vitest';
import { decidingNodes } from './deciding.js';

it('opens a denial at the alternative that came closest, and at no other', async () => {
  const engine = await PolicyEngine.load({ files: ['apps/gitcloud/authorization.polar'] });
  const user = { type: 'User', id: '1' };
  const group = { type: 'Group', id: '1' };
  const repository = { type: 'Repository', id: '1' };
  await engine.facts.insert([
    ['has_group', user, group],
    ['is_assigned', group, 'maintainer', repository],
    ['has_relation', repository, 'organization', { type: 'Organization', id: '1' }],
    ['is_protected', repository, true],
  ]);
  const open = decidingNodes((await engine.explain(user, 'delete', repository)).root).map(({ text }) => text);
  expect(open.at(-1)).toBe('is_protected(Repository{"1"}, false)');
  expect(open).not.toContain('permission if "admin"');
});

it('opens the whole of a proof, also a part that a failed way shares', async () => {
  const engine = await PolicyEngine.load({
    source: `
      is_staff(user: User) if on_payroll(user);
      may_enter(user: User) if is_staff(user);
      allow(user: User, "read", doc: Doc) if is_staff(user) and is_draft(doc);
      allow(user: User, "read", doc: Doc) if may_enter(user) and is_final(doc);`,
  });
  const user = { type: 'User', id: '1' };
  const doc = { type: 'Doc', id: '1' };
  await engine.facts.insert([
    ['on_payroll', user],
    ['is_final', doc],
  ]);
  const { root } = await engine.explain(user, 'read', doc);
  const facts = decidingNodes(root).filter(({ kind }) => kind === 'fact');
  expect(facts.map(({ text }) => text).sort()).toEqual(['is_final(Doc{"1"})', 'on_payroll(User{"1"})']);
});
