import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PolicyEngine } from 'nest-portcullis/polar';
import { afterAll, describe, expect, it } from 'vitest';
import { loadError } from '../../../../test/support/polar.js';

const POLICY = '# Café rules\nallow("zoë", "read", _);\n';
const folder = await mkdtemp(join(tmpdir(), 'policy files '));
afterAll(() => rm(folder, { recursive: true }));

let count = 0;
async function saved(content) {
  const file = join(folder, `${count++}.polar`);
  await writeFile(file, content);
  return file;
}

describe('a policy file', () => {
  it.each([
    ['a byte-order mark', `\uFEFF${POLICY}`],
    ['CRLF', POLICY.replaceAll('\n', '\r\n')],
    ['CR alone', POLICY.replaceAll('\n', '\r')],
    ['non-breaking spaces', POLICY.replaceAll(' ', '\u00A0')],
    ['UTF-16LE', Buffer.from(`\uFEFF${POLICY}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${POLICY}`, 'utf16le').swap16()],
    ['unmarked UTF-16LE', Buffer.from(POLICY, 'utf16le')],
    ['unmarked UTF-16BE', Buffer.from(POLICY, 'utf16le').swap16()],
  ])('with %s loads like a clean one', async (_, content) => {
    const engine = await PolicyEngine.load({ files: [await saved(content)] });
    expect([engine.isAllowedSync('zoë', 'read', 1), engine.isAllowedSync('zoe', 'read', 1)]).toEqual([true, false]);
  });

  it.each([
    ['a legacy code page', Buffer.from(POLICY, 'latin1'), 'bad_encoding', ':1:6: the file is not valid UTF-8'],
    ['UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 35, 0, 0, 0]), 'bad_encoding', 'UTF-32'],
    ['curly quotes', 'allow(_, “read”, _);', 'syntax_error', ':1:10: found the curly quote “'],
    ['a closing curly quote', 'allow(_, "read”, _);', 'syntax_error', 'a curly quote does not close it'],
    ['a zero-width space', 'allow(u, _, _) if not is_\u200Bbanned(u);', 'syntax_error', 'U+200B'],
    ['too much in it', Buffer.alloc(4 * 2 ** 20 + 1, '#'), 'limit_exceeded', '4 MiB'],
  ])('with %s is refused with the cause', async (_, content, code, message) => {
    const file = await saved(content);
    expect(await loadError({ files: [file] })).toMatchObject({ code, file, message: expect.stringContaining(message) });
  });

  it('that is missing, or a folder, says so', async () => {
    expect((await loadError({ files: [join(folder, 'absent')] })).message).toContain('there is no such file');
    expect((await loadError({ files: [folder] })).message).toContain('this is a folder');
    for (const url of ['file:///100%zz.polar', 'data:,text']) {
      expect(await loadError({ files: [new URL(url)] })).toMatchObject({ code: 'unreadable_file' });
    }
  });

  it('joins the others in one policy, and is the one named for its own mistakes', async () => {
    const files = [await saved('resource A { roles = ["a"]; }'), await saved('\nresource A { "a" if "b"; }')];
    expect(await loadError({ files })).toMatchObject({ file: files[1], line: 2, hint: expect.any(String) });
  });
});
