import { open } from 'node:fs/promises';
import { PortcullisError } from '../../../polar/src/index.js';
import { messageOf } from '../shell/usage-error.js';
import { LONGEST_LINE } from './parse-line.js';

interface RawLine {
  /** `undefined` for one that is too long to keep. */
  readonly bytes: Buffer | undefined;
  readonly isEnded: boolean;
}

export type Progress = (bytesRead: number, totalBytes: number) => void;

const NEWLINE = 0x0a;

const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission to read the file was denied',
};

/** The lines of a file as UTF-8, a chunk's worth at a time. It holds one chunk, and at most one line besides. */
export async function* linesOf(file: string | URL, onProgress?: Progress): AsyncGenerator<RawLine[]> {
  let start: Buffer | undefined = Buffer.alloc(0);
  const continued = (more: Buffer): Buffer | undefined =>
    start && start.length + more.length <= LONGEST_LINE ? Buffer.concat([start, more]) : undefined;

  for await (const chunk of chunksOf(file, onProgress)) {
    const lines: RawLine[] = [];
    let from = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, from)) >= 0; from = end + 1) {
      const piece = chunk.subarray(from, end);
      lines.push({ bytes: from === 0 ? continued(piece) : piece, isEnded: true });
    }
    start = from === 0 ? continued(chunk) : chunk.subarray(from);
    yield lines;
  }
  if (start?.length !== 0) yield [{ bytes: start, isEnded: false }];
}

async function* chunksOf(file: string | URL, onProgress?: Progress): AsyncGenerator<Buffer> {
  try {
    const handle = await open(file);
    const { size } = await handle.stat();
    let recode: ((chunk: Buffer) => Buffer) | undefined;
    let done = 0;
    for await (const chunk of handle.createReadStream() as AsyncIterable<Buffer>) {
      recode ??= recoderFor(chunk);
      yield recode(chunk);
      onProgress?.((done += chunk.length), size);
    }
  } catch (cause) {
    throw new PortcullisError('unreadable_file', whyUnreadable(file, cause), { cause });
  }
}

export function whyUnreadable(file: string | URL, error: unknown): string {
  return `${String(file)}: ${READ_FAILURES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`;
}

/** A log that has been through a redirection in PowerShell is UTF-16. */
function recoderFor(first: Buffer): (chunk: Buffer) => Buffer {
  const encoding = encodingOf(first);
  if (encoding === 'utf-8') return (chunk) => chunk;
  const decoder = new TextDecoder(encoding);
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
}

/** Goes by a log's first bytes, and throws for what cannot be read. */
export function encodingOf(first: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const start = first.toString('hex', 0, 4);
  if (start.startsWith('1f8b')) throw new Error('the file is compressed; unpack it first');
  if (/^(fffe0000|0000feff|7b000000|0000007b)/.test(start)) throw new Error('the file is UTF-32; save it as UTF-8');
  if (/^(fffe|7b00)/.test(start)) return 'utf-16le';
  return /^(feff|007b)/.test(start) ? 'utf-16be' : 'utf-8';
}
