import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { blocksOf, MANUAL, PAGES, proseOf, read, ROOT } from './pages.js';

const linksOf = (page) =>
  [...proseOf(page).matchAll(/\]\(([^)\s]+)\)/g)]
    .map(([, target]) => new URL(target, new URL(page, ROOT)))
    .filter(({ protocol }) => protocol === 'file:');

const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(
    ([, title]) =>
      `#${title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-')}`,
  );

describe.each(PAGES)('%s', (page) => {
  it('links only to files and headings that exist', () => {
    const broken = linksOf(page).filter(
      (link) => !existsSync(link) || (link.hash && !anchorsOf(link).includes(link.hash)),
    );
    expect(broken.map(({ href }) => href.slice(ROOT.href.length))).toEqual([]);
  });

  it('imports only what the entry points export', async () => {
    const code = [...blocksOf(page, 'ts'), ...blocksOf(page, 'js')].join('\n');
    const missing = [];
    for (const [, names, entry] of code.matchAll(/^import \{([^}]+)\} from '(nest-portcullis[^']*)'/gm)) {
      const exported = await import(entry);
      const values = names.split(',').map((name) => name.trim());
      missing.push(...values.filter((name) => /^\w+$/.test(name) && !(name in exported)));
    }
    expect(missing).toEqual([]);
  });
});

it('lists every page of the manual in the README', () => {
  expect(MANUAL.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});
