import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { BIN, folderWith, portcullis } from './support.js';

describe.each([['check'], ['test'], ['query', '-q', 'true'], ['explain', '-q', 'true'], ['types']])(
  '%s',
  (...command) => {
    it('has help', async () => {
      expect(await portcullis([command[0], '--help'])).toMatchObject({
        code: 0,
        stdout: expect.stringContaining('--json'),
      });
    });

    it.each([
      ['a missing file', (path) => [path('no.polar')], 'no such file'],
      ['a folder', (path) => [path()], 'a folder'],
      [
        'missing classes',
        (path) => [path('p.polar'), '--classes', path('no.js')],
        'no.js: the classes cannot be loaded',
      ],
      ['classes that throw', (path) => [path('p.polar'), '--classes', path('bad.mjs')], 'boom'],
      ['an unknown dialect', (path) => [path('p.polar'), '--dialect', 'oso'], 'cloud, library'],
      ['no files', () => [], 'missing required argument'],
    ])('refuses %s in one line', async (_, argsIn, message) => {
      const { code, stdout, stderr } = await portcullis([
        ...command,
        ...argsIn(folderWith({ 'p.polar': '', 'bad.mjs': 'throw new Error("boom")' })),
      ]);
      expect([code, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringContaining(message), '']]);
    });
  },
);

it('takes no command, or an unknown one, as misuse', async () => {
  expect(await portcullis([])).toMatchObject({ code: 2, stderr: expect.stringContaining('Usage:') });
  expect(await portcullis(['chekc'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean check?'),
  });
});

it('gives an error as JSON too', async () => {
  const file = folderWith()('no.polar');
  expect(JSON.parse((await portcullis(['check', file, '--json'])).stdout).error).toMatchObject({
    code: 'unreadable_file',
    file,
  });
});

it.each([[['check']], [['check', 'p.polar', '--wrong']], [['chekc']], [['ui', 'log', 'p.polar', '--port', 'x']]])(
  'gives a mistake in the arguments %j as JSON too',
  async (args) => {
    const { code, stdout } = await portcullis([...args, '--json']);
    expect([code, JSON.parse(stdout)]).toEqual([2, { error: { code: 'invalid_usage', message: expect.any(String) } }]);
  },
);

it.each(['replay', 'ui'])('gives %s the same code for a missing log as for a missing policy', async (command) => {
  const path = folderWith({ 'p.polar': '' });
  const { code, stdout } = await portcullis([command, path('no.jsonl'), path('p.polar'), '--json']);
  expect([code, JSON.parse(stdout).error.code]).toEqual([2, 'unreadable_file']);
});

it.each([
  ['types', '--out', '--check'],
  ['test', '--junit', '--watch'],
])('does not let %s take the option after %s for a file', async (command, ...flags) => {
  expect(await portcullis([command, folderWith({ 'p.polar': '' })('p.polar'), ...flags])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('looks like an option'),
  });
});

it.each([
  [{ isTTY: true }, true],
  [{ isTTY: false }, false],
  [{ isTTY: true, env: { NO_COLOR: '1' } }, false],
])('with %j, colour is %s', async (options, isColoured) => {
  const file = folderWith({ 'p.polar': 'actor User {}' })('p.polar');
  const { code, stdout } = await portcullis(['check', file, file], options);
  expect([code, stdout.includes('\u001b[')]).toEqual([0, isColoured]);
});

describe('as a process', () => {
  const query = (policy, ...args) =>
    spawn(process.execPath, [BIN, 'query', folderWith({ 'p.polar': policy })('p.polar'), '--dialect=library', ...args]);

  it('is quiet when its pipe closes', async () => {
    const child = query('from(n, n); from(n, m) if n < 9000 and from(n + 1, m);', '-q', `from(1, ${'n'.repeat(99)})`);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await Promise.all([text(child.stderr), once(child, 'exit')])).toEqual(['', [0, null]]);
  });

  it("reads piped queries, and keeps a policy's `print` escaped and out of the result", async () => {
    const child = query('f(1) if print("\u009b2J");', '--json');
    child.stdin.end('f(x)\nf(2)\n');
    expect(await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')])).toEqual([
      '{"answers":[{"x":1}],"truncated":false}\n{"answers":[],"truncated":false}\n',
      '"\\u009b2J"\n',
      [1, null],
    ]);
  });
});
