import { PolicyEngine, StoreUnavailableError } from 'nest-portcullis/polar';
import { describe, expect, it } from 'vitest';
import { contradictionsIn, nodesIn, outline } from '../support/explanations.js';
import { show } from '../support/naive-fixpoint.js';
import { defineClasses, entity, slowSource } from '../support/polar.js';
import { ACTIONS, randomBlocks } from '../support/random-blocks.js';
import { CLASS_PARENTS, randomProgram } from '../support/random-program.js';
import { randomRules } from '../support/random-rules.js';
import { seeded, seeds } from '../support/random.js';

const [User, Folder] = ['User', 'Folder'].map(entity);

describe('an explanation in the cloud dialect', () => {
  const source = `actor User {}
resource Folder {
  roles = ["owner"];
  permissions = ["delete"];
  relations = { parent: Folder };
  role if role on "parent";
  "delete" if "owner" and not is_locked(resource); # "why not"
}
has_permission(user: User, "lease", folder: Folder) if
  # Until it runs out.
  lease(user, folder, days) and days > 0;`;

  async function explain(facts, action, folder = 'a') {
    const engine = await PolicyEngine.load({ source });
    await engine.facts.insert(facts);
    return engine.explain(User('ana'), action, Folder(folder));
  }

  it('shows the rules, with their places, and the facts that they used', async () => {
    const facts = [
      ['has_relation', Folder('a'), 'parent', Folder('b')],
      ['has_role', User('ana'), 'owner', Folder('b')],
    ];
    const { allowed, truncated, root } = await explain(facts, 'delete');
    expect([allowed, truncated]).toEqual([true, false]);
    expect(outline(root)).toMatchInlineSnapshot(`
      "+ allow(User{"ana"}, "delete", Folder{"a"})
        + allow(actor, action, resource) if has_permission(actor, action, resource)
          + has_permission(User{"ana"}, "delete", Folder{"a"})
            + "delete" if "owner" and not is_locked(resource)
              + has_role(User{"ana"}, "owner", Folder{"a"})
                + role if role on "parent"
                  + "owner" in ["owner"]
                  + has_relation(Folder{"a"}, "parent", Folder{"b"})
                    + has_relation(Folder{"a"}, "parent", Folder{"b"})
                  + has_role(User{"ana"}, "owner", Folder{"b"})
                    + has_role(User{"ana"}, "owner", Folder{"b"})
                    - role if role on "parent"
                      + "owner" in ["owner"]
                      - has_relation(Folder{"b"}, "parent", _parent)
              + not is_locked(Folder{"a"})
                - is_locked(Folder{"a"})"
    `);
    expect(root.children[0].children[0].children[0]).toMatchObject({ kind: 'rule', file: '<policy>', line: 7 });
  });

  it('shows the conditions that failed, and ends on a cycle', async () => {
    const facts = [
      ['has_relation', Folder('a'), 'parent', Folder('a')],
      ['is_locked', Folder('a')],
    ];
    expect(outline((await explain(facts, 'delete')).root.children[0].children[0])).toMatchInlineSnapshot(`
      "- has_permission(User{"ana"}, "delete", Folder{"a"})
        - "delete" if "owner" and not is_locked(resource)
          - has_role(User{"ana"}, "owner", Folder{"a"})
            - role if role on "parent"
              + "owner" in ["owner"]
              + has_relation(Folder{"a"}, "parent", Folder{"a"})
                + has_relation(Folder{"a"}, "parent", Folder{"a"})
              - has_role(User{"ana"}, "owner", Folder{"a"}) (repeated)
          - not is_locked(Folder{"a"})
            + is_locked(Folder{"a"})
              + is_locked(Folder{"a"})"
    `);
  });

  it('shows a comparison with its values, for each choice of them', async () => {
    const facts = [0, -3].map((days) => ['lease', User('ana'), Folder('a'), days]);
    expect(outline((await explain(facts, 'lease')).root.children[0].children[0])).toMatchInlineSnapshot(`
      "- has_permission(User{"ana"}, "lease", Folder{"a"})
        - has_permission(user: User, "lease", folder: Folder) if lease(user, folder, days) and days > 0
          + lease(User{"ana"}, Folder{"a"}, -3)
            + lease(User{"ana"}, Folder{"a"}, -3)
          - -3 > 0
        - has_permission(user: User, "lease", folder: Folder) if lease(user, folder, days) and days > 0
          + lease(User{"ana"}, Folder{"a"}, 0)
            + lease(User{"ana"}, Folder{"a"}, 0)
          - 0 > 0"
    `);
  });

  it('is bounded for a chain 1,000 deep and for 1,000 parents, and still right', async () => {
    const chain = Array.from({ length: 1000 }, (_, i) => ['has_relation', Folder(i), 'parent', Folder(i + 1)]);
    const fan = chain.map(([, , , parent]) => ['has_relation', Folder(0), 'parent', parent]);
    for (const facts of [chain, fan]) {
      const explanation = await explain([...facts, ['has_role', User('ana'), 'owner', Folder(1000)]], 'delete', 0);
      expect(explanation).toMatchObject({ allowed: true, truncated: true });
      expect(JSON.stringify(explanation).length).toBeLessThan(200_000);
      expect(nodesIn(explanation.root).some(({ text }) => text.startsWith('has_role') && text.includes('"1000"'))).toBe(
        facts === fan,
      );
    }
  });

  it('keeps apart explanations that overlap', async () => {
    const engine = await PolicyEngine.load({ source, facts: slowSource([]) });
    const owns = ['has_role', User('ana'), 'owner', Folder('a')];
    const all = await Promise.all(
      [[owns], [], [owns, ['is_locked', Folder('a')]]].map((facts) =>
        engine.explain(User('ana'), 'delete', Folder('a'), { facts }),
      ),
    );
    expect(all.map(({ allowed }) => allowed)).toEqual([true, false, false]);
    expect(all.flatMap(({ root }) => contradictionsIn(root))).toEqual([]);
  });

  it('counts context facts, and fails when the source does', async () => {
    const engine = await PolicyEngine.load({ source });
    const { root } = await engine.explain(User('ana'), 'delete', Folder('a'), {
      facts: [['has_role', User('ana'), 'owner', Folder('a')]],
    });
    expect(nodesIn(root).filter(({ kind }) => kind === 'fact')).toHaveLength(1);
    const broken = await PolicyEngine.load({ source, facts: { find: () => Promise.reject(new Error('down')) } });
    await expect(broken.explain(User('ana'), 'delete', Folder('a'))).rejects.toThrow(StoreUnavailableError);
  });

  it.each([
    ['blocks', 25, (seed) => ({ ...randomBlocks(seed), actions: ACTIONS })],
    ['rules', 8, rulesWorld],
  ])('agrees with isAllowed and with itself, on random %s', async (_, count, makeWorld) => {
    const tally = { allowed: 0, denied: 0, facts: 0 };
    for (const seed of seeds(count)) {
      const { source, facts, users, actions, resources } = makeWorld(seed);
      const { pick, chance } = seeded(seed);
      const engine = await PolicyEngine.load({ source, facts: slowSource(facts) });
      const stored = facts.map(([name, ...values]) => `${name}(${values.map(show).join(', ')})`);
      for (const action of [...actions, ...actions]) {
        const actor = pick(users);
        const decisions = await Promise.all(
          resources.map((each) => engine.isAllowed(actor, action, each).catch(() => false)),
        );
        const question = [actor, action, (chance(0.7) && resources[decisions.indexOf(true)]) || pick(resources)];
        const expected = await engine.isAllowed(...question).catch((error) => error.code);
        const explanation = await engine.explain(...question).catch((error) => error.code);
        const note = `seed ${seed}: ${JSON.stringify(question)}\n${source}`;
        expect(explanation.allowed ?? explanation, note).toBe(expected);
        if (!explanation.root) continue;
        expect(
          contradictionsIn(explanation.root).map((node) => outline(node)),
          note,
        ).toEqual([]);
        const used = nodesIn(explanation.root).filter(({ kind }) => kind === 'fact');
        expect(stored, note).toEqual(expect.arrayContaining(used.map(({ text }) => text)));
        tally[expected ? 'allowed' : 'denied']++;
        tally.facts += used.length;
      }
    }
    expect(Math.min(tally.allowed, tally.facts)).toBeGreaterThan(tally.denied / 20);
  });
});

function rulesWorld(seed) {
  const { source, facts, universe } = randomRules(seed);
  const actions = ['p', 'r', 's'];
  const allow = actions.map((name) => `allow(a, "${name}", b) if ${name}(a, b);`).join('\n');
  return { source: `${source}\n${allow}`, facts, users: universe, actions, resources: universe };
}

describe('an explanation in the library dialect', () => {
  const classes = defineClasses({ User: undefined, Doc: undefined });
  const source = `allow(user: User, "edit", doc: Doc) if
  role in user.roles and role = "editor" and not (doc.locked = true or doc.size() > 10);
allow(_: User{admin: true}, _action, _doc);
allow(user: User, "edit", _doc) if user.missing.field;`;

  async function explain(user, doc) {
    const engine = await PolicyEngine.load({ source, dialect: 'library', classes });
    return engine.explain(
      new classes.User({ id: 1, secret: 'hunter2', ...user }),
      'edit',
      new classes.Doc({ id: 'a', ...doc }),
    );
  }

  it('shows each way with what its lookups gave, and an error that a check never reached', async () => {
    const explanation = await explain(
      { roles: ['guest', 'editor'], admin: false },
      { locked: false, size: async () => 3 },
    );
    expect(explanation.allowed).toBe(true);
    expect(outline(explanation.root)).toMatchInlineSnapshot(`
      "+ allow(User{1}, "edit", Doc{"a"}) (limit)
        - allow(_: User{admin: true}, _action, _doc)
          - the arguments fit its head, where admin is false
        - allow(user: User, "edit", doc: Doc) if role in user.roles and role = "editor" and not (doc.locked = true or doc.size() > 10)
          + "guest" in user.roles, where user.roles is ["guest", "editor"]
          - "guest" = "editor"
        + allow(user: User, "edit", doc: Doc) if role in user.roles and role = "editor" and not (doc.locked = true or doc.size() > 10)
          + "editor" in user.roles, where user.roles is ["guest", "editor"]
          + "editor" = "editor"
          + not (doc.locked = true or doc.size() > 10)
            - doc.locked = true or doc.size() > 10
              - doc.locked = true, where doc.locked is false
              - doc.size() > 10, where doc.size() is 3
        - allow(user: User, "edit", _doc) if user.missing.field
          - user.missing.field"
    `);
    expect(nodesIn(explanation.root).filter(({ error }) => error)).toMatchObject([{ line: 4 }]);
    expect(JSON.stringify(explanation)).not.toContain('hunter2');
  });

  const explainRule = async (source, actor = 1) =>
    (await PolicyEngine.load({ source, dialect: 'library' })).explain(actor, 'a', 1);
  const conditionsOf = ({ root }) => root.children[0].children.map((node) => outline(node)).join('\n');

  it.each([
    ['u matches {admin: true}', ['+ Object{…} matches {admin: true}, where admin is true']],
    ['(1 + 1) * 2 > 4 and u.admin', ['- (1 + 1) * 2 > 4, where 1 + 1 is 2, (1 + 1) * 2 is 4']],
    ['x > 1 and x = 0 and u.admin', ['+ x > 1 (waits for a value)', '- x = 0']],
    ['x = _ and not x = u and x = 2', ['+ x = _', '+ not x = u (waits for a value)', '+ 2 = 2']],
    [
      'forall(x in [1], x > 1) and u.admin',
      ['- forall(x in [1], x > 1)', '  + x in [1] and not x > 1', '    + 1 in [1]', '    + not x > 1', '      - 1 > 1'],
    ],
  ])('shows %s for what it is', async (body, lines) => {
    const explanation = await explainRule(`allow(u, _, _) if ${body};`, { admin: true });
    expect(conditionsOf(explanation)).toBe(lines.join('\n'));
    expect(contradictionsIn(explanation.root)).toEqual([]);
  });

  it('says what was left out, or raised, after a condition had held', async () => {
    const long = await explainRule('allow(u, _, _) if f(u); f(u) if x in u and x = 0;', [...Array(20).keys()]);
    expect(long).toMatchObject({ allowed: true, truncated: true });
    expect(long.root.children[0].children[0]).toMatchObject({ kind: 'call', omitted: 'limit' });

    function* oneRole() {
      yield 'admin';
      throw new Error('the cursor closed');
    }
    const broken = await explainRule('allow(u, _, _) if "admin" in u;', oneRole());
    expect(broken.allowed).toBe(true);
    expect(nodesIn(broken.root).flatMap(({ error }) => error ?? [])).toEqual(['the cursor closed']);
  });

  it('keeps the proof that ends a long search', async () => {
    const explanation = await explainRule(`allow(_, _, _) if f(5, 0);
      f(0, 35); f(n, sum) if n > 0 and x in [0, 1, 2, 3, 4, 5, 6, 7] and f(n - 1, sum + x);`);
    expect(explanation).toMatchObject({ allowed: true, truncated: true });
    expect(nodesIn(explanation.root)).toContainEqual(expect.objectContaining({ text: 'f(0, 35)', holds: true }));
  });

  it('raises what a check raises', () => expect(explain({ roles: [], admin: false }, {})).rejects.toThrow('missing'));

  it('is bounded for a long list and a deep recursion', async () => {
    const engine = await PolicyEngine.load({
      source: `allow(list, "wide", x) if y in list and y = x;
        allow(0, "deep", _); allow(n, "deep", x) if n > 0 and allow(n - 1, "deep", x);`,
      dialect: 'library',
    });
    const wide = await engine.explain([...Array(5000).keys()], 'wide', 4999);
    const deep = await engine.explain(5000, 'deep', 1);
    expect([wide, deep]).toMatchObject(Array(2).fill({ allowed: true, truncated: true }));
    expect(wide.root.children.at(-1).holds).toBe(true);
    expect(JSON.stringify([wide, deep]).length).toBeLessThan(200_000);
  });

  it('agrees with isAllowed and with itself, on random programs', async () => {
    const answers = [];
    for (const seed of seeds(25)) {
      const { source, queries } = randomProgram(seed);
      const rules = queries.map((query, i) => `allow(_, "${i}", _) if ${query.replace(', n)', ', _)')};`);
      const options = {
        source: [source, ...rules].join('\n'),
        dialect: 'library',
        classes: defineClasses(CLASS_PARENTS),
      };
      const engine = await PolicyEngine.load(options);
      for (const action of queries.keys()) {
        const { allowed, root } = await engine.explain(1, String(action), 1);
        expect(allowed, options.source).toBe(await engine.isAllowed(1, String(action), 1));
        expect(
          contradictionsIn(root).map((node) => outline(node)),
          options.source,
        ).toEqual([]);
        answers.push(allowed);
      }
    }
    expect(new Set(answers).size).toBe(2);
  });
});
