import type { Readable, Writable } from 'node:stream';
import { styleText } from 'node:util';

export const EXIT = { fine: 0, findings: 1, misuse: 2 } as const;

type Output = Writable & { readonly isTTY?: boolean; readonly columns?: number };

/** What a command has of its process. */
export interface Streams {
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Output;
  readonly stderr: Output;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Ends a command that would go on for ever. */
  readonly signal: AbortSignal;
}

type Style = 'red' | 'green' | 'yellow' | 'cyan' | 'dim' | 'bold';

/** A piece of a line. */
export type Text = string | readonly [Style, string];

/** Controls, line breaks, and the marks that hide or reorder text. Joiners are left, since scripts and emoji need them. */
const UNPRINTABLE = /(?![\u200C\u200D])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** All output goes through here, so that no text from a policy, a fact or a log can drive the terminal. */
export class Terminal {
  wantsJson = false;
  exitCode: (typeof EXIT)[keyof typeof EXIT] = EXIT.fine;

  constructor(readonly streams: Streams) {}

  /** One line of the result. */
  print(...line: Text[]): void {
    this.write(this.streams.stdout, line);
  }

  /** One line that is not part of the result. */
  warn(...line: Text[]): void {
    this.write(this.streams.stderr, line);
  }

  /** A value on one line. An integer too large for JSON takes the form that facts accept. */
  printJson(value: unknown): void {
    const widen = (_: string, each: unknown): unknown =>
      typeof each === 'bigint' ? { type: 'Integer', id: String(each) } : each;
    this.print(JSON.stringify(value, widen));
  }

  /** Sets the exit code. Under `--watch` the last run counts. */
  conclude(isFine: boolean): void {
    this.exitCode = isFine ? EXIT.fine : EXIT.findings;
  }

  private write(output: Output, line: readonly Text[]): void {
    if (!output.writable) return;
    const { NO_COLOR, TERM } = this.streams.env;
    const isColoured = output.isTTY === true && !NO_COLOR && TERM !== 'dumb';
    const pieces = line.map((text) => {
      const safe = escaped(unstyled(text));
      return isColoured && typeof text !== 'string' ? styleText(text[0], safe, { validateStream: false }) : safe;
    });
    output.write(`${pieces.join('')}\n`);
  }
}

export function unstyled(text: Text): string {
  return typeof text === 'string' ? text : text[1];
}

/** With each unprintable character as its `\u` escape, which also leaves JSON meaning the same. */
export function escaped(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(UNPRINTABLE, (character) => character.split('').map(escape).join(''));
}

/** "1 rule", "2 rules". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
