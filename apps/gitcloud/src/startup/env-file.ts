import { readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { StartupError } from './startup-error.js';

const SETTING = /^(?:export\s+)?(\w+)\s*=\s*(.*)$/s;

/**
 * The variables of a `.env` file, one a line. Given a whole file, Node silently loses those that follow a byte-order
 * mark or a line of spaces, and one of them may be `NODE_ENV=production`.
 */
export function readEnvFile(file: string): Map<string, string> {
  const variables = new Map<string, string>();
  const lines = readText(file).split(/\r\n?|\n/);
  for (const [index, line] of lines.map((each) => each.trim()).entries()) {
    if (line === '' || line.startsWith('#')) continue;
    const [, name, text] = SETTING.exec(line) ?? [];
    if (name === undefined) throw new StartupError(`line ${index + 1} of ${file} must be NAME=value or a # comment`);
    variables.set(name, parseEnv(`VALUE=${text}`).VALUE ?? '');
  }
  return variables;
}

/** A redirection in PowerShell writes UTF-16. */
function readText(file: string): string {
  try {
    const bytes = readFileSync(file);
    const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new StartupError(`${file} must be a readable file in UTF-8`, cause);
  }
}
