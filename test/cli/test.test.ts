import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { testPolicy } from 'nest-portcullis/tools';
import { SaxesParser } from 'saxes';
import { describe, expect, it, vi } from 'vitest';
import { folderWith, portcullis, start } from './support.js';

const POLICY = `actor User {}
resource Doc {
  roles = ["viewer", "owner"];
  permissions = ["read", "edit"];
  "viewer" if "owner"; "read" if "viewer";
  "edit" if "owner" and not frozen(resource);
}
frozen(doc: Doc) if on_hold(doc);
`;
const ask = (action) => `allow(User{"ana"}, ${action}, Doc{"1"})`;
const role = (name) => `has_role(User{"ana"}, "${name}", Doc{"1"});`;
const block = (name, facts, assertion) => `test "${name}" { setup { ${facts} } ${assertion}; }\n`;

function elementsOf(file) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => elements.push({ tag: name, ...attributes }));
  parser.write(readFileSync(file, 'utf8')).close();
  return elements;
}

it('names a failing test, and shows why as a tree', async () => {
  const tests = block('owners edit', `${role('owner')} on_hold(Doc{"1"});`, `assert ${ask('"edit"')}`);
  const path = folderWith({ 'p.polar': POLICY + tests });
  const { code, stdout } = await portcullis(['test', path('p.polar')]);
  expect(code).toBe(1);
  expect(stdout).toContain(`FAIL owners edit  (${path('p.polar')}:9)`);
  expect(stdout.replaceAll(path('p.polar'), 'p')).toContain(`
     └─ ✗ has_permission(User{"ana"}, "edit", Doc{"1"})
        └─ ✗ "edit" if "owner" and not frozen(resource)  (p:6)
           ├─ ✓ has_role(User{"ana"}, "owner", Doc{"1"})  (fact)
           └─ ✗ not frozen(Doc{"1"})
              └─ ✓ frozen(Doc{"1"})
                 └─ ✓ frozen(doc: Doc) if on_hold(doc)  (p:8)
                    └─ ✓ on_hold(Doc{"1"})  (fact)
`);
});

it.each([
  ['["read"]', true, '"edit"'],
  ['["read", "edit", "burn"]', false, '"burn"'],
])('explains the value that breaks `iff action in %s`', async (list, allowed, action) => {
  const { tests } = await testPolicy({
    source: POLICY + block('t', role('owner'), `assert ${ask('action')} iff action in ${list}`),
  });
  expect(tests[0].failures[0].explanation).toMatchObject({ allowed, root: { text: ask(action) } });
});

it('runs, explains and covers a test at the time that it sets', async () => {
  const source = `early(n: Integer) if n > @current_unix_time;
    test "t" { setup { @current_unix_time = 5; } assert_not early(6); }`;
  expect(await testPolicy({ source })).toMatchObject({
    tests: [{ failures: [{ explanation: { allowed: true } }] }],
    coverage: { covered: 1 },
  });
});

it.each([
  ['no tests', '', 'No tests were found'],
  ['a test without assertions', 'test "t" {}', 'asserts nothing'],
  [
    'a fact that no rule reads',
    block('t', '\non_hodl(Doc{"1"});', `assert_not ${ask('"edit"')}`),
    ':10:1: error: The policy cannot use',
  ],
  ['a policy that does not load', 'test', 'error: expected'],
])('fails for %s, in JUnit too', async (_, tests, message) => {
  const path = folderWith({ 'p.polar': POLICY + tests });
  const { code, stdout, stderr } = await portcullis(['test', path('p.polar'), '--junit', path('out/junit.xml')]);
  expect([code, stdout + stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(elementsOf(path('out/junit.xml'))[0]).toMatchObject({ tests: '1', failures: '1' });
});

it('reports every inline query that fails or raises', async () => {
  const source = `allow(u, "read", _) if u.age > 17;\nallow(_, "wave", _);
    ?= allow({age: 9}, "read", 1);\n?= allow({age: 30}, "read", 1);\n?= 1 < "a";\n?= allow(new User(), "wave", 1);\n?= x = 1 and x > 1;`;
  const { tests, coverage } = await testPolicy({ source, dialect: 'library' });
  expect(tests.map(({ failures }) => failures[0]?.code)).toEqual([
    'inline_query_failed',
    undefined,
    'not_comparable',
    'missing_class',
    'inline_query_failed',
  ]);
  expect(JSON.stringify(tests[0].failures[0].explanation)).toContain('u.age is 9');
  expect(coverage).toEqual({
    rules: 2,
    covered: 1,
    uncovered: [{ file: '<policy>', line: 2, column: 1, text: 'allow(_, "wave", _)' }],
  });
});

describe('coverage', () => {
  it.each([
    ['one of two rules on a line', role('viewer'), `assert ${ask('"read"')}`, ['5:3', '6:3', '8:1']],
    ['a rule that was tried and failed', role('viewer'), `assert_not ${ask('"edit"')}`, ['5:3', '5:24', '6:3', '8:1']],
    [
      'a rule that holds under `not`',
      `${role('owner')} on_hold(Doc{"1"});`,
      `assert_not ${ask('"edit"')}`,
      ['5:3', '5:24', '6:3'],
    ],
    ['a rule that nothing asked for', `${role('owner')} on_hold(Doc{"1"});`, `assert ${ask('"read"')}`, ['6:3', '8:1']],
  ])('is exact for %s', async (_, facts, assertion, places) => {
    const { passed, coverage } = await testPolicy({ source: POLICY + block('t', facts, assertion) });
    expect([passed, coverage.uncovered.map(({ line, column }) => `${line}:${column}`)]).toEqual([true, places]);
  });

  it('is listed with places, and can be required', async () => {
    const file = folderWith({ 'p.polar': POLICY + block('t', role('owner'), `assert ${ask('"read"')}`) })('p.polar');
    const { code, stdout } = await portcullis(['test', file, '--min-coverage', '50']);
    expect([code, stdout]).toEqual([
      0,
      expect.stringContaining(`${file}:8:1: frozen(doc: Doc) if on_hold(doc)\nRule coverage: 2 of 4 (50%)`),
    ]);
    expect((await portcullis(['test', file, '--min-coverage', '51', '--junit', `${file}.xml`])).code).toBe(1);
    expect(elementsOf(`${file}.xml`).at(-1)).toMatchObject({ tag: 'failure', type: 'low_coverage' });
  });
});

it('writes well-formed JUnit whatever the names hold', async () => {
  const name = `<a b='c'> & ]]> \\" \\0 \\n \u001b \uFFFF 😀`;
  const path = folderWith({ 'a&b.polar': POLICY + block(name, '', `assert ${ask(`"${name}"`)}`) });
  await portcullis(['test', path('a&b.polar'), '--junit', path('junit.xml')]);
  expect(elementsOf(path('junit.xml')).slice(2)).toMatchObject([
    {
      tag: 'testcase',
      name: `<a b='c'> & ]]> " \\u0000 \\u000a \\u001b \uFFFD 😀`,
      file: path('a&b.polar'),
      line: '9',
    },
    { tag: 'failure', message: 'this does not hold' },
  ]);
});

it('never writes its report over a policy', async () => {
  const path = folderWith({ 'a.polar': POLICY, 'b.polar': '' });
  expect((await portcullis(['test', '--junit', path('a.polar'), path('b.polar')])).code).toBe(2);
  expect(readFileSync(path('a.polar'), 'utf8')).toBe(POLICY);
});

it('keeps watching through saves by rename, a broken save and a missing file', async () => {
  const named = (name) => POLICY + block(name, '', 'assert 1 = 1');
  const path = folderWith({ 'p.polar': named('first') });
  const { output, stop } = start(['test', path('p.polar'), '--watch']);
  const shows = (text) => vi.waitFor(() => expect(output.stdout + output.stderr).toContain(text), 30_000);
  const save = (text) => (writeFileSync(path('tmp'), text), renameSync(path('tmp'), path('p.polar')));

  await shows('PASS first');
  save(named('second'));
  await shows('PASS second');
  save('resource {');
  await shows('error: expected');
  rmSync(path('p.polar'));
  await shows('no such file');
  save(named('third'));
  await shows('PASS third');
  expect((await stop()).code).toBe(0);
});
