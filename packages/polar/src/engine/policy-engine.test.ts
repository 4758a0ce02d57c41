import { ForbiddenError, NotFoundError, PolicyEngine, StoreUnavailableError, Wildcard } from 'nest-portcullis/polar';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { collect, entity, slowSource } from '../../../../test/support/polar.js';

const [User, Repo] = ['User', 'Repo'].map(entity);
const [ana, bo, anvil, bolt] = [User('ana'), User('bo'), Repo('anvil'), Repo('bolt')];

const POLICY = `
  actor User {}
  global { roles = ["root"]; }
  resource Repo {
    roles = ["reader", "admin"];
    permissions = ["read", "delete"];
    "reader" if "admin";
    "admin" if global "root";
    "read" if "reader";
    "delete" if "admin" and not is_protected(resource);
  }`;

async function load(facts = [], extra = '', options = {}) {
  const engine = await PolicyEngine.load({ source: POLICY + extra, ...options });
  if (facts.length > 0) await engine.facts.insert(facts);
  return engine;
}

afterEach(() => vi.useRealTimers());

describe('checks', () => {
  it('grants through an implied role, and stops on the call after the fact is deleted', async () => {
    const engine = await load([['has_role', ana, 'admin', anvil]]);
    expect(await engine.isAllowed(ana, 'read', anvil)).toBe(true);
    expect(engine.isAllowedSync(bo, 'read', anvil)).toBe(false);
    expect(engine.isAllowedSync(ana, 'read', bolt)).toBe(false);
    expect(engine.isAllowedSync(ana, 'admin', anvil)).toBe(false);
    expect(engine.isAllowedSync(ana, 'read', { type: 'Other', id: 'anvil' })).toBe(false);
    await engine.facts.delete([['has_role', ana, 'admin', anvil]]);
    expect(engine.isAllowedSync(ana, 'read', anvil)).toBe(false);
  });

  it.each([
    ['a bare list', (facts) => facts],
    ['another key', (facts) => ({ context: facts })],
    ['a promise', (facts) => Promise.resolve({ facts })],
    ['a set', (facts) => new Set(facts)],
  ])('refuses context facts given as %s, where ignoring them would grant', async (_, wrap) => {
    const engine = await load([['has_role', ana, 'admin', anvil]]);
    const options = wrap([['is_protected', anvil]]);
    const questions = [
      async () => engine.isAllowedSync(ana, 'delete', anvil, options),
      () => engine.isAllowed(ana, 'delete', anvil, options),
      () => engine.authorize(ana, 'delete', anvil, options),
      () => engine.actions(ana, anvil, options),
      () => engine.list(ana, 'delete', 'Repo', options),
      () => collect(engine.query('allow(User{"ana"}, "delete", r)', options)),
    ];
    for (const ask of questions) await expect(ask()).rejects.toMatchObject({ code: 'invalid_value' });
  });

  it('refuses an instance that has no constructor', async () => {
    const actor = Object.create(Object.create(Object.create(null)));
    await expect((await load()).isAllowed(actor, 'read', anvil)).rejects.toMatchObject({ code: 'invalid_value' });
  });

  it('keeps context facts to their call, where they can grant and deny', async () => {
    const engine = await load([['has_role', ana, 'admin', anvil]]);
    expect(await engine.isAllowed(bo, 'read', bolt, { facts: [['has_role', bo, 'reader', bolt]] })).toBe(true);
    expect(await engine.isAllowed(ana, 'delete', anvil, { facts: [['is_protected', anvil]] })).toBe(false);
    expect(await engine.isAllowed(bo, 'read', bolt)).toBe(false);
    expect(await engine.isAllowed(ana, 'delete', anvil)).toBe(true);
    await expect(engine.isAllowed(ana, 'delete', anvil, { facts: [['is_protectd', anvil]] })).rejects.toThrow(
      'did you mean `is_protected`?',
    );
  });

  it('says "not found" unless the actor may read', async () => {
    const engine = await load([['has_role', ana, 'reader', anvil]]);
    await expect(engine.authorize(ana, 'read', anvil)).resolves.toBeUndefined();
    await expect(engine.authorize(ana, 'delete', anvil)).rejects.toThrow(ForbiddenError);
    await expect(engine.authorize(bo, 'delete', anvil)).rejects.toThrow(NotFoundError);
    await expect(engine.authorize(bo, 'read', anvil)).rejects.toThrow(NotFoundError);
  });

  it('reads the clock anew for each check', async () => {
    const rule = 'has_role(u: User, "reader", r: Repo) if lease(u, r, end) and end > @current_unix_time;';
    const engine = await load([['lease', ana, anvil, 1000]], rule);
    vi.useFakeTimers({ now: 999_999 });
    expect(engine.isAllowedSync(ana, 'read', anvil)).toBe(true);
    vi.setSystemTime(1_000_000);
    expect(engine.isAllowedSync(ana, 'read', anvil)).toBe(false);
  });

  it('explains at one moment, however long it takes', async () => {
    const source = 'allow(u, "read", r) if lease(u, r, end) and end > @current_unix_time;';
    const find = () => (vi.setSystemTime(1_000_000), [['lease', ana, anvil, 1000]]);
    const engine = await PolicyEngine.load({ source, facts: { find } });
    vi.setSystemTime(999_999);
    const { allowed, root } = await engine.explain(ana, 'read', anvil);
    expect([allowed, ...root.children.map(({ holds }) => holds)]).toEqual([true, true]);
  });

  it('raises on values that cannot be ordered, also under not', async () => {
    const rule = 'has_role(u: User, "reader", _: Repo) if strikes(u, n) and not n > 2;';
    const engine = await load([['strikes', ana, 'many']], rule);
    await expect(engine.isAllowed(ana, 'read', anvil)).rejects.toMatchObject({ code: 'not_comparable' });
  });

  it('tells apart values of types that the policy never names', async () => {
    const engine = await PolicyEngine.load({ source: 'allow(x, "be", x);' });
    expect(engine.isAllowedSync({ type: 'A', id: '1' }, 'be', { type: 'A', id: '1' })).toBe(true);
    expect(engine.isAllowedSync({ type: 'A', id: '1' }, 'be', { type: 'B', id: '1' })).toBe(false);
  });
});

describe('actors and resources', () => {
  class Repository {
    type = 'User';
    constructor(readonly id) {}
  }
  class Fork extends Repository {}

  it('takes integer ids, and instances of a registered class whatever their `type` field says', async () => {
    const engine = await load([['has_role', ana, 'reader', Repo('7')]], '', { classes: { Repo: Repository } });
    for (const resource of [{ type: 'Repo', id: 7 }, { type: 'Repo', id: 7n }, new Repository(7), new Fork('7')]) {
      expect(engine.isAllowedSync(ana, 'read', resource)).toBe(true);
    }
    expect(engine.isAllowedSync(ana, 'read', Repo('07'))).toBe(false);
  });

  it.each([
    [undefined, 'must be an entity'],
    [null, 'must be an entity'],
    [1.5, 'must be an entity'],
    [{ type: 'Repo' }, 'The `id` of the resource'],
    [{ type: 'Repo', id: 2 ** 53 }, 'The `id` of the resource'],
    [{ type: 'Repo', id: ['7'] }, 'The `id` of the resource'],
    [{ id: '7' }, 'The `type` of the resource'],
    [new Repository(7), 'register the class'],
    [Promise.resolve(anvil), 'await it'],
  ])('refuses %o, even for someone who may do anything', async (resource, message) => {
    const engine = await load([['has_role', ana, 'root']]);
    await expect(engine.isAllowed(ana, 'read', resource)).rejects.toThrow(message);
  });
});

describe('lists', () => {
  it('gives ids, or `all`, and never confuses that with an id of "*"', async () => {
    const engine = await load([
      ['has_role', ana, 'reader', Repo('*')],
      ['has_role', bo, 'root'],
    ]);
    expect(await engine.list(ana, 'read', 'Repo')).toEqual({ all: false, ids: ['*'] });
    expect(await engine.list(ana, 'delete', 'Repo')).toEqual({ all: false, ids: [] });
    expect(await engine.list(bo, 'read', 'Repo')).toEqual({ all: true, ids: [] });
    expect(await collect(engine.query('allow(User{"bo"}, "read", r)'))).toStrictEqual([{ r: new Wildcard(['Repo']) }]);
  });

  it('refuses "everything except some" and points at the `not`, while single checks still answer', async () => {
    const engine = await load([
      ['has_role', bo, 'root'],
      ['is_protected', anvil],
    ]);
    await expect(engine.list(bo, 'delete', 'Repo')).rejects.toMatchObject({ code: 'unbound_variable', line: 10 });
    expect(await engine.actions(bo, anvil)).toEqual(['read']);
    expect(await engine.actions(bo, bolt)).toEqual(['read', 'delete']);
  });

  it('lists the exact type, without its subtypes', async () => {
    const engine = await load(
      [['has_role', ana, 'reader', { type: 'Fork', id: 'f' }]],
      'resource Fork extends Repo {}',
    );
    expect((await engine.list(ana, 'read', 'Repo')).ids).toEqual([]);
    expect((await engine.list(ana, 'read', 'Fork')).ids).toEqual(['f']);
    expect(await collect(engine.query('r matches! Repo and allow(_, "read", r)'))).toEqual([]);
    expect(await collect(engine.query('allow(_: User, "read", r: Repo)'))).toEqual([{ r: { type: 'Fork', id: 'f' } }]);
  });

  it('spells out a rule for any action as the actions that the policy names', async () => {
    const rules = `
      has_permission(u: User, action: String, _: Repo) if is_staff(u) and action != "delete";
      has_permission(u: User, "star", _: Repo) if is_fan(u);`;
    const engine = await load([['is_staff', ana]], rules);
    expect(await engine.actions(ana, anvil)).toEqual(['read', 'star']);
    expect(await engine.actions(bo, anvil)).toEqual([]);
  });
});

describe('an outside fact source', () => {
  const facts = [['has_role', ana, 'admin', anvil]];

  it('stays synchronous when the source does, and otherwise says that it must wait', async () => {
    const immediate = await load([], '', { facts: { find: () => facts } });
    expect(immediate.isAllowedSync(ana, 'delete', anvil)).toBe(true);
    const late = await load([], '', { facts: slowSource(facts) });
    expect(() => late.isAllowedSync(ana, 'delete', anvil)).toThrow(expect.objectContaining({ code: 'would_wait' }));
  });

  it('may have methods of its own, whatever their names', async () => {
    const attach = () => ({ decide: async () => true });
    const engine = await PolicyEngine.load({
      source: 'allow(u, _, _) if is_staff(u);',
      facts: { find: () => [], attach, apply: undefined },
    });
    expect(await engine.isAllowed('ana', 'read', 'doc')).toBe(false);
    await expect(engine.facts.insert(['is_staff', 'ana'])).rejects.toMatchObject({ code: 'read_only_facts' });
  });

  it('is not believed about facts that were not asked for', async () => {
    const engine = await load([], '', { facts: slowSource(facts) });
    expect(await engine.isAllowed(User('ANA'), 'read', anvil)).toBe(false);
  });

  it.each([
    ['rejects', () => Promise.reject(new Error('down'))],
    ['throws', () => JSON.parse('')],
  ])('fails, and does not grant, when it %s under a `not`', async (_, fail) => {
    const engine = await load([], '', { facts: { find: (name) => (name === 'is_protected' ? fail() : facts) } });
    await expect(engine.isAllowed(ana, 'delete', anvil)).rejects.toThrow(StoreUnavailableError);
  });

  it('fails when it forgets to return', async () => {
    const engine = await load([], '', {
      facts: { find: async (name) => (name === 'is_protected' ? undefined : facts) },
    });
    await expect(engine.isAllowed(ana, 'delete', anvil)).rejects.toThrow('must be a list of facts');
  });

  it('is read-only without `apply`, and gets whole batches with it', async () => {
    const readOnly = await load([], '', { facts: slowSource([]) });
    await expect(readOnly.facts.insert(facts)).rejects.toMatchObject({ code: 'read_only_facts' });
    const apply = vi.fn();
    await load(facts, '', { facts: { ...slowSource([]), apply } });
    expect(apply.mock.calls).toEqual([[[{ kind: 'insert', fact: facts[0] }]]]);
  });
});

describe('options', () => {
  it.each([
    [{}, 'either `source` or `files`'],
    [{ source: '', files: ['a'] }, 'either `source` or `files`'],
    [{ file: ['a'] }, 'did you mean `files`?'],
    [{ files: 'a' }, 'a list of one or more paths'],
    [{ source: '', dialect: 'oso' }, '`dialect` must be'],
    [{ source: '', classes: [Date] }, 'classes by name'],
    [{ source: '', facts: [] }, 'a fact source'],
    [{ source: '', maxSteps: 0 }, 'a positive integer'],
  ])('refuses %j', (options, message) => expect(PolicyEngine.load(options)).rejects.toThrow(message));
});

it('says how to get an engine, to whoever makes one with `new`', () => {
  expect(() => new PolicyEngine({ source: 'allow(_, _, _);' })).toThrow('PolicyEngine.load');
});
