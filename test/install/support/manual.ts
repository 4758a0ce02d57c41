import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT } from './checkout.js';

export function readPage(name: string): string {
  return readFileSync(join(CHECKOUT, 'docs', name), 'utf8');
}

export function section(page: string, heading: string): string {
  const found = page.split(/^## /m).find((part) => part.startsWith(`${heading}\n`));
  if (found === undefined) throw new Error(`The page has no section "${heading}"`);
  return found;
}

/** The fenced blocks, each with the file that the paragraph before it ends by naming, as in "`app.polar`:". */
export function codeBlocks(text: string) {
  const blocks = text.matchAll(/(?:`([\w./-]+\.\w+)`:\n\n)?^```(\w*)\n(.*?)^```$/gms);
  return Array.from(blocks, ([, file, language, code]) => ({ file, language: language!, code: code! }));
}

/** The body of the one table in the text, as rows of cells. */
export function tableRows(text: string): string[][] {
  const lines = text.split('\n').filter((line) => line.startsWith('|'));
  return lines.slice(2).map((line) =>
    line
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => cell.trim().replaceAll('\\|', '|')),
  );
}

export function codeSpans(text: string): string[] {
  return Array.from(text.matchAll(/`([^`]+)`/g), ([, code]) => code!);
}

/** The peers that the manual says each entry point needs. */
export function documentedPeers(): Record<string, string[]> {
  const rows = tableRows(section(readPage('install.md'), 'Entry points'));
  return Object.fromEntries(rows.map(([entryPoint, , needs]) => [codeSpans(entryPoint!)[0], codeSpans(needs!)]));
}
