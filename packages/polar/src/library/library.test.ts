import { transform } from 'esbuild';
import { setImmediate } from 'node:timers/promises';
import { PolicyEngine } from 'nest-portcullis/polar';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { collect, defineClasses, loadError, underlined } from '../../../../test/support/polar.js';

const classes = defineClasses({ User: null, Admin: 'User', Folder: null });
const { User, Folder } = classes;

const load = (source, options = {}) => PolicyEngine.load({ source, classes, dialect: 'library', ...options });
const ask = async (source, query) => collect((await load(source)).query(query));
const allows = async (body, user) => (await load(`allow(u, _, _) if ${body};`)).isAllowed(user, 'go', null);
const later = (value) => setImmediate(value);

describe('live objects', () => {
  class Member {
    #level = 3;
    get level() {
      return this.#level;
    }
    get team() {
      return later({ name: 'red' });
    }
    outranks(level) {
      return this.#level > level;
    }
    async suspended() {
      return later(false);
    }
    tags = new Set(['a', 'b']);
    friends = [later({ name: 'bo' })];
    async *badges() {
      yield await later('gold');
      yield 'silver';
    }
  }

  it.each([
    ['u.level = 3 and u.outranks(2)', true],
    ['u.outranks(3)', false],
    ['u.team.name = "red" and u matches {team: {name: "red"}}', true],
    ['not u.suspended()', true],
    ['u.suspended()', false],
    ['"b" in u.tags and not "c" in u.tags', true],
    ['"silver" in u.badges()', true],
    ['not "silver" in u.badges()', false],
    ['forall(b in u.badges(), b != "tin")', true],
    ['f in u.friends and f.name = "bo"', true],
  ])('%s is %s', async (body, expected) => {
    expect(await allows(body, new Member())).toBe(expected);
    expect(await allows(body, later(new Member()))).toBe(expected);
  });

  it('are decided synchronously until something has to be waited for', async () => {
    const engine = await load('allow(u, "now", _) if u.outranks(1); allow(u, "later", _) if not u.suspended();');
    expect(engine.isAllowedSync(new Member(), 'now', null)).toBe(true);
    expect(() => engine.isAllowedSync(new Member(), 'later', null)).toThrow('cannot wait');
  });

  it('have their iterators closed when the first answer is enough', async () => {
    const log = [];
    async function* rows() {
      try {
        for (const row of [1, 2, 3]) yield log.push(row);
      } finally {
        log.push('closed');
      }
    }
    expect(await allows('2 in u.rows()', { rows })).toBe(true);
    expect(log).toEqual([1, 2, 'closed']);
  });

  it('keep their arrays when a method is given one to change', async () => {
    const user = { list: [2, 1] };
    expect(await allows('u.list.sort() = [1, 2]', user)).toBe(true);
    expect(user.list).toEqual([2, 1]);
  });

  it('are equal when deeply so, or as `equality` says, which may not be a promise', async () => {
    const [source, a, b] = [
      'allow(x, _, x);',
      new User({ id: 1, at: new Date(1) }),
      new User({ id: 1, at: new Date(2) }),
    ];
    expect(await (await load(source)).isAllowed(a, 'go', new User({ id: 1, at: new Date(1) }))).toBe(true);
    expect(await (await load(source)).isAllowed(a, 'go', b)).toBe(false);
    expect(await (await load(source, { equality: (x, y) => x.id === y.id })).isAllowed(a, 'go', b)).toBe(true);
    await expect((await load(source, { equality: async () => false })).isAllowed(a, 'go', b)).rejects.toThrow(
      'at once',
    );
  });

  it('raise, rather than all be equal, when their only fields are private', async () => {
    class Hidden {
      readonly #id;
      constructor(id) {
        this.#id = id;
      }
      get id() {
        return this.#id;
      }
    }
    const [engine, one] = [await load('allow(x, _, x);'), new Hidden(1)];
    expect(await engine.isAllowed(one, 'go', one)).toBe(true);
    await expect(engine.isAllowed(one, 'go', new Hidden(2))).rejects.toThrow('Every Hidden would be equal');
  });

  it('raise also when a compiler has moved the private fields into a WeakMap', async () => {
    const source = 'export class Hidden { #id; constructor(id) { this.#id = id; } }';
    const { code } = await transform(source, { target: 'es2021' });
    const { outputText } = ts.transpileModule(source, { compilerOptions: { target: 'es2021', module: 'esnext' } });
    const engine = await load('allow(x, _, x);');
    for (const compiled of [code, outputText]) {
      expect(compiled).toContain('WeakMap');
      const { Hidden } = await import(`data:text/javascript,${encodeURIComponent(compiled)}`);
      await expect(engine.isAllowed(new Hidden(1), 'go', new Hidden(2))).rejects.toThrow('would be equal');
    }
  });

  it('keep concurrent queries apart', async () => {
    const engine = await load('allow(u, _, r) if x in u.items() and x = r;');
    const user = (id) => ({ items: () => later([id]) });
    const checks = Array.from({ length: 50 }, (_, i) => engine.isAllowed(user(i), 'go', i - (i % 2)));
    expect(await Promise.all(checks)).toEqual(checks.map((_, i) => i % 2 === 0));
  });
});

describe('an error', () => {
  const user = {
    boss: null,
    quota: null,
    promised: [later(1)],
    broken: () => undefined.x,
    rejects: () => Promise.reject(new Error('down')),
    async *flaky() {
      yield 1;
      throw new Error('down');
    },
  };

  describe.each(['not (%)', 'forall(_ in [1], not (%))', 'forall(%, false)', 'not (not (%))'])(
    'inside %s',
    (wrapper) => {
      it.each([
        ['u.banned = true', 'has no attribute `banned`'],
        ['u.boss.banned = true', 'cannot look up `banned` on nil'],
        ['u.broken()', 'threw a TypeError'],
        ['u.rejects()', 'down'],
        ['2 in u.flaky()', 'down'],
        ['u.quota < 1', 'cannot compare nil'],
        ['u.promised = [1]', 'A promise'],
        ['u matches Unknown', 'not a registered class'],
        ['u.boss = nil and _never > 1', 'never got one'],
      ])('from %s is raised, and never grants', async (condition, message) => {
        await expect(allows(wrapper.replace('%', condition), user)).rejects.toThrow(message);
      });
    },
  );

  it('names its place and a near miss, and never the data', async () => {
    const error = await allows('u.emial = "a"', new User({ email: 'secret' })).catch((each) => each);
    expect([error.code, error.hint, underlined(error)]).toEqual(['bad_lookup', 'did you mean `email`?', 'u.emial']);
    expect(error.message).not.toContain('secret');
  });

  it('is raised for an undefined actor and for facts, which this dialect has no use for', async () => {
    const engine = await load('allow(_, _, _);');
    await expect(engine.isAllowed(undefined, 'go', 1)).rejects.toMatchObject({ code: 'invalid_value' });
    await expect(engine.isAllowed(1, 'go', 1, { facts: [['banned', 1]] })).rejects.toMatchObject({ code: 'no_facts' });
    await expect(engine.facts.insert([['banned', 1]])).rejects.toMatchObject({ code: 'no_facts' });
  });
});

describe('where the oso package is wrong', () => {
  it.each([
    ['n = "abc".length', [{ n: 3 }]],
    ['new User({}) matches {k: _x}', []],
    ['User matches User', []],
    ['assign(x)', [{ x: 1 }]],
    ['_x.a = 1 and _x = {a: 1}', [{}]],
    ['_x.a = 1 and _x = {a: 2}', []],
    ['x = y + 1 and y = 1', [{ x: 2, y: 1 }]],
    ['first(x)', [{ x: 1 }]],
  ])('%s has the right answers', async (query, answers) => {
    expect(await ask('assign(x) if x := 1; first(x) if (x = 1 and cut) or x = 2; first(3);', query)).toEqual(answers);
  });
});

describe('unbound variables', () => {
  const POLICY = 'banned("bo"); clean(x) if not banned(x); both(x) if x matches User and x matches Folder;';

  it.each([
    ['clean(x) and x in ["ana", "bo"]', [{ x: 'ana' }]],
    ['x in xs and xs = [1, 2] and x > 1', [{ x: 2, xs: [1, 2] }]],
    ['x > y and x = y and y = 1', []],
    ['both(x)', []],
    ['x = 1 or y = 2', [{ x: 1 }, { y: 2 }]],
  ])('are waited for in %s', async (query, answers) => expect(await ask(POLICY, query)).toEqual(answers));

  it.each(['clean(_x)', 'x > 1', 'x.method()', '[1].includes(y)'])('raise if %s is left waiting', (query) =>
    expect(ask(POLICY, query)).rejects.toMatchObject({ code: 'unbound_variable' }),
  );
});

describe('rule order', () => {
  it('does not depend on a rule whose head does not match', async () => {
    const source =
      'pick(_: {a: 1}, _, "general"); pick(_: {b: 1}, _, "other"); pick(_: {a: 1}, _: String, "specific");';
    expect((await ask(source, 'pick({a: 1}, "s", r)')).map(({ r }) => r)).toEqual(['specific', 'general']);
    expect((await ask(source, 'pick({a: 1, b: 1}, "s", r)')).map(({ r }) => r)).toEqual([
      'general',
      'other',
      'specific',
    ]);
  });
});

describe('recursion', () => {
  const POLICY = `
    actor User {}
    resource Folder {
      roles = ["reader"]; permissions = ["read"]; relations = { parent: Folder };
      "reader" if "reader" on "parent";
      "read" if "reader";
    }
    has_relation(parent: Folder, "parent", child: Folder) if parent = child.parent;
    has_role(user: User, "reader", folder: Folder) if folder.id in user.folders;
    allow(actor, action, resource) if has_permission(actor, action, resource);`;
  const [ana, bo] = [new User({ folders: [0] }), new User({ folders: [] })];

  it.each([
    ['at hand', (folder) => folder],
    ['awaited', (folder) => Promise.resolve(folder)],
  ])('follows 10,000 parents that are %s', async (_, link) => {
    let folder = new Folder({ id: 0, parent: null });
    for (let id = 1; id <= 10_000; id++) folder = new Folder({ id, parent: link(folder) });
    const engine = await load(POLICY);
    expect([await engine.isAllowed(ana, 'read', folder), await engine.isAllowed(bo, 'read', folder)]).toEqual([
      true,
      false,
    ]);
  });

  it('raises promptly on a cycle, also when each step loads a new object', async () => {
    class Row extends Folder {
      get parent() {
        return new Row({ id: 1 + (this.id % 3) });
      }
    }
    const ring = new Folder({});
    Object.assign(ring, { id: 1, parent: new Folder({ id: 2, parent: ring }) });
    const engine = await load(POLICY, { maxSteps: 3000 });
    for (const folder of [ring, new Row({ id: 1 })]) {
      await expect(engine.isAllowed(ana, 'read', folder)).rejects.toMatchObject({ code: 'endless_recursion' });
    }
  });

  it('goes through a list of 20,000 without copying its tails', async () => {
    const engine = await load(
      'allow(xs, _, n) if size(xs, n); size([], 0); size([_, *t], n) if size(t, m) and n = m + 1;',
      { maxSteps: 400_000 },
    );
    expect(engine.isAllowedSync(Array(20_000).fill(0), 'go', 20_000)).toBe(true);
  });

  it.each([
    ['up(0)', 'endless_recursion'],
    ['left(1, _)', 'endless_recursion'],
    ['not up(0)', 'endless_recursion'],
    ['x = [x]', 'limit_exceeded'],
    ['_x = [_x] and _y = [_y] and _x = _y', 'limit_exceeded'],
    ['_t = [1, *_t] and 2 in _t', 'limit_exceeded'],
    ['wide(60)', 'limit_exceeded'],
  ])('ends %s with an error of our own', async (query, code) => {
    const source = `
      up(n) if up(n + 1);
      left(a, c) if left(_b, c) and a = c;
      wide(n) if n > 0 and (wide(n - 1) or wide(n - 1));`;
    await expect(collect((await load(source, { maxSteps: 2_000_000 })).query(query))).rejects.toMatchObject({ code });
  });
});

describe('actions and lists', () => {
  const POLICY = `
    allow(_: Admin, _action, _: Folder);
    allow(u: User, "read", f: Folder) if f in u.folders;
    allow(_: User, "peek", f: Folder) if f.open;
    allow(_: User, "mail", _: User);`;
  const folder = new Folder({ id: 7, open: false });
  const [user, admin] = [new User({ folders: [folder] }), new classes.Admin({ folders: [] })];

  it('give the actions that a check would allow, with those named for the type in place of "any"', async () => {
    const engine = await load(POLICY);
    expect(await engine.actions(user, folder)).toEqual(['read']);
    expect(await (await load('allow(_, "a", _) if cut; allow(_, "b", _);')).actions(1, 1)).toEqual(['a', 'b']);
    expect(await engine.actions(admin, folder)).toEqual(['read', 'peek']);
  });

  it('list what the rules can reach, or all, and refuse what depends on fields of unknown objects', async () => {
    const engine = await load(POLICY);
    expect(await engine.list(user, 'read', 'Folder')).toEqual({ all: false, ids: ['7'] });
    expect(await engine.list(user, 'mail', 'Folder')).toEqual({ all: false, ids: [] });
    expect(await engine.list(admin, 'read', 'Folder')).toMatchObject({ all: true });
    await expect((await load(`${POLICY} p() if cut;`)).list(user, 'read', 'Folder')).rejects.toThrow('with `cut`');
    await expect(engine.list(user, 'peek', 'Folder')).rejects.toMatchObject({ code: 'unbound_variable' });
  });
});

describe('loading', () => {
  it.each([
    ['p(usr) if q(usr, user); q(_, _);', 'singleton_variable', 'user', 'did you mean `usr`?'],
    ['is_owner(_); p(x) if is_ownr(x);', 'undefined_rule', 'is_ownr', 'did you mean `is_owner`?'],
    ['resource Foldr {}', 'unregistered_class', 'Foldr', 'did you mean `Folder`?'],
    ['resource Folder { roles = ["a"]; }', 'missing_rule', '"a"', 'has_role(actor: Actor'],
    ['allow(_, _);', 'invalid_rule', 'allow(_, _)', 'allow(actor, action, resource)'],
    ['type p(x: [*y]);', 'invalid_rule', '[*y]', 'rest variable'],
    ['?= 1 = 2;', 'inline_query_failed', '1 = 2', 'no answer'],
    [
      'resource Folder { relations = { owner: User }; } has_relation(_: Folder, "owner", _: User);',
      'invalid_rule',
      'has_relation(_: Folder, "owner", _: User)',
      "dialect: 'cloud'",
    ],
  ])('refuses %s', async (source, code, span, message) => {
    const error = await loadError({ source, classes, dialect: 'library' });
    expect([error.code, underlined(error)]).toEqual([code, span]);
    expect(error.message).toContain(message);
  });

  it.each([
    'global {}',
    'declare p(User);',
    'test "a" {}',
    'resource Admin extends User {}',
    'p(User{"a"});',
    'p(x) if x > @current_unix_time;',
    'resource User { "a" if "b" and "c"; }',
    'resource User { role if role on "a"; }',
    'resource User { "a" if global "b"; }',
  ])('names the option when it meets %s', async (source) => {
    expect((await loadError({ source, classes, dialect: 'library' })).hint).toContain("dialect: 'cloud'");
  });

  it.each(['a' + '.b'.repeat(100_000), '1' + ' + 1'.repeat(100_000), '{a: '.repeat(100_000)])(
    'refuses a term that is too deep (%#)',
    async (term) => {
      expect((await loadError({ source: `p(a) if a = ${term};`, dialect: 'library' })).code).toBe('limit_exceeded');
    },
  );

  it('warns of what loads but looks wrong', async () => {
    const { warnings } = await load('resource Folder {} p(x: Usr) if x = 1 or x = 2 and false;');
    expect(warnings.map(({ code }) => code)).toEqual([
      'unknown_type',
      'ambiguous_precedence',
      'missing_allow',
      'unused_blocks',
    ]);
  });
});
