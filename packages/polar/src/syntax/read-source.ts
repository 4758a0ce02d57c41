import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import type { PolicyErrorCode } from '../errors/error-codes.js';
import { PolicyError } from '../errors/policy-error.js';
import { LIMITS } from '../limits.js';
import { Source } from './source.js';

const TOO_LARGE = `the policy is larger than the limit of ${LIMITS.sourceSize / 2 ** 20} MiB`;

const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission to read the file was denied',
};

export function sourceFromText(name: string, text: string): Source {
  if (text.length > LIMITS.sourceSize) throw errorAfter(name, '', 'limit_exceeded', TOO_LARGE);
  return new Source(name, text);
}

/** One at a time, so that it is always the first bad file that is reported. */
export async function sourcesFromFiles(files: readonly (string | URL)[]): Promise<Source[]> {
  const sources: Source[] = [];
  for (const file of files) sources.push(await sourceFromFile(file));
  return sources;
}

async function sourceFromFile(file: string | URL): Promise<Source> {
  let name = String(file);
  let bytes: Buffer;
  try {
    if (file instanceof URL) name = fileURLToPath(file);
    bytes = await buffer(createReadStream(file, { end: LIMITS.sourceSize }));
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    const hint = code === 'ENOENT' ? `a relative path starts at ${process.cwd()}` : undefined;
    throw errorAfter(name, '', 'unreadable_file', READ_FAILURES[code] ?? message, hint, { cause });
  }
  if (bytes.length > LIMITS.sourceSize) throw errorAfter(name, '', 'limit_exceeded', TOO_LARGE);
  return new Source(name, decode(name, bytes));
}

function decode(name: string, bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') throw errorAfter(name, '', 'bad_encoding', 'the file is UTF-32', 'save it as UTF-8');
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [readable = ''] = new TextDecoder(encoding).decode(bytes).split('\uFFFD', 1);
    const hint = 'it may be in a legacy code page such as Windows-1252; save it as UTF-8';
    throw errorAfter(name, readable, 'bad_encoding', `the file is not valid ${encoding.toUpperCase()} here`, hint);
  }
}

/** Goes by the byte-order mark or, since a policy starts with ASCII, by where the zero bytes fall. */
function encodingOf(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  const start = bytes.toString('hex', 0, 4);
  if (/^(0000|....0000)/.test(start)) return 'utf-32';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  return /^(feff|00)/.test(start) ? 'utf-16be' : 'utf-8';
}

function errorAfter(
  name: string,
  readable: string,
  code: PolicyErrorCode,
  problem: string,
  hint?: string,
  options?: ErrorOptions,
): PolicyError {
  const source = new Source(name, readable);
  return new PolicyError(code, problem, { source, start: source.text.length, end: source.text.length }, hint, options);
}
