import { isUtf8 } from 'node:buffer';
import { LOG_FORMAT, whyNoRecord, type DecisionRecord } from '../../../polar/src/index.js';

/** In bytes. The longest line that a log is written with is a quarter of this in characters. */
export const LONGEST_LINE = 1024 * 1024;

/** Why a line of a log cannot be read. */
export interface LogProblem {
  readonly code: 'torn_line' | 'bad_line' | 'newer_format';
  readonly message: string;
}

export type ParsedLine = { readonly record: DecisionRecord } | { readonly problem: LogProblem };

/** Nothing for a blank line. `bytes` is `undefined` for a line longer than `LONGEST_LINE`. */
export function parseLogLine(bytes: Buffer | undefined, isEnded: boolean): ParsedLine | undefined {
  if (!bytes) return problem('bad_line', `the line is longer than ${LONGEST_LINE / 2 ** 20} MiB`);
  // Also takes off a byte-order mark, which joined files have in the middle.
  const text = bytes.toString().trim();
  if (text === '') return undefined;
  let value: { v?: unknown } | null;
  try {
    value = JSON.parse(text) as typeof value;
  } catch {
    if (/\}\r+\{/.test(text)) return problem('bad_line', 'the lines end in CR alone; save the log with LF or CRLF');
    if (isEnded) return problem('bad_line', 'the line is not JSON');
    return problem('torn_line', 'the last line is cut short; its writer stopped, or is still writing');
  }
  if (!isUtf8(bytes)) return problem('bad_line', 'the line is not valid UTF-8; save the log as UTF-8');
  if (typeof value?.v === 'number' && value.v > LOG_FORMAT) {
    return problem('newer_format', `the line has format ${value.v}, and this release reads ${LOG_FORMAT}; upgrade it`);
  }
  const why = whyNoRecord(value);
  return why ? problem('bad_line', `the line is not a decision: ${why}`) : { record: value as DecisionRecord };
}

function problem(code: LogProblem['code'], message: string): ParsedLine {
  return { problem: { code, message } };
}
