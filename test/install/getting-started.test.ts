import escapeRegExp from 'lodash/escapeRegExp.js';
import { beforeAll, describe, expect, it } from 'vitest';
import { codeBlocks, readPage } from './support/manual.js';
import { Project } from './support/project.js';

const blocks = codeBlocks(readPage('getting-started.md'));
const written = (language: string) => blocks.filter((block) => block.language === language).map(({ code }) => code);
const [install, start, test, ...otherScripts] = written('sh');

/** Each command of the transcripts, with what the page shows it to print. There, `…` stands for any text. */
const exchanges = written('console')
  .join('')
  .split(/^\$ /m)
  .slice(1)
  .map((exchange) => {
    const [command, ...shown] = exchange.trim().split('\n');
    return { command, answer: new RegExp(`^${escapeRegExp(shown.join('\n')).replaceAll('…', '[^"]+')}$`) };
  });

describe('docs/getting-started.md', () => {
  const project = new Project('getting-started');

  /** The page's files, on a free port in place of 3000. */
  function writeFiles(edit = (code: string) => code) {
    for (const { file, code } of blocks) {
      if (file) project.write(file, edit(code.replace('listen(3000,', 'listen(0,')));
    }
  }

  beforeAll(() => project.run(install!.replace('npm install nest-portcullis', 'npm install "$TARBALL"')));

  it('has no block that these tests leave out', () => {
    expect(blocks.filter(({ file, language }) => !file && !['sh', 'console'].includes(language))).toEqual([]);
    expect(otherScripts).toEqual([]);
  });

  it('answers each request as shown', async () => {
    writeFiles();
    const address = await project.serve(start!);
    const session = exchanges.map(({ command }) => `${command}\nprintf '\\0'`).join('\n');
    const printed = await project.run(session.replaceAll('localhost:3000', address));
    expect(printed.split('\0').slice(0, -1)).toEqual(exchanges.map(({ answer }) => expect.stringMatching(answer)));
  });

  it('passes its test, and the check of its policy', async () => {
    writeFiles();
    // A busy machine can need more than Vitest's five seconds.
    const patient = test!.replace('vitest run', 'vitest run --testTimeout 0');
    expect(await project.run(patient)).toMatch(/Tests +1 passed/);
  });

  it.each([
    ['(#id,', '(#idd,', /NotesController\.read.*#idd/s],
    ["'read')", "'raed')", /NotesController\.read.*raed/s],
  ])('refuses to start with %s misspelt', async (right, wrong, complaint) => {
    writeFiles((code) => code.replace(right, wrong));
    await expect(project.serve(start!)).rejects.toThrow(complaint);
  });
});
