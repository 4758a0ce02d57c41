import { readdirSync, readFileSync } from 'node:fs';

export const ROOT = new URL('../../', import.meta.url);
export const MANUAL = readdirSync(new URL('docs', ROOT))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
export const PAGES = ['README.md', 'CONTRIBUTING.md', 'SECURITY.md', ...MANUAL];

const FENCED = /^```(\w*).*\n([^]*?)^```$/gm;

export const read = (page) => readFileSync(new URL(page, ROOT), 'utf8');
export const proseOf = (page) => read(page).replace(FENCED, '');
export const blocksOf = (page, language) =>
  [...read(page).matchAll(FENCED)].filter((block) => block[1] === language).map((block) => block[2]);
