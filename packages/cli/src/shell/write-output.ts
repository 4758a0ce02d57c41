import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { messageOf, UsageError } from './usage-error.js';

/** An option that lost its value takes the next argument: another option, or one of the policy's files. */
export function checkOutput(file: string | undefined, inputs: readonly string[]): void {
  if (file === undefined) return;
  if (file.startsWith('-')) throw new UsageError(`${file}: this looks like an option; name a file for the output`);
  if (/\.polar$/i.test(file) || inputs.some((input) => resolve(input) === resolve(file))) {
    throw new UsageError(`${file}: this would overwrite a policy; name another file for the output`);
  }
}

export async function writeOutput(file: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
  } catch (cause) {
    const isFolder = (cause as NodeJS.ErrnoException).code === 'EISDIR';
    throw new UsageError(`${file}: cannot be written: ${isFolder ? 'this is a folder' : messageOf(cause)}`, { cause });
  }
}
