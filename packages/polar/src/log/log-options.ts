import type { Awaitable } from '../awaitable.js';
import type { Duration } from '../duration.js';
import { checkEach, FUNCTION, POSITIVE_INTEGER, type Expectations } from '../engine/expectations.js';
import { ConfigurationError } from '../errors/portcullis-error.js';
import type { DecisionRecord } from './record.js';

/** Where decisions are logged, and which of them. */
export interface DecisionLogOptions {
  /** The file to append to. Give this or `write`. */
  readonly file?: string | URL;
  /** Takes whole lines, and is not called again until it has finished. */
  readonly write?: (lines: string) => Awaitable<unknown>;
  /** The share of decisions that are logged, from 0 to 1 (the default). A mismatch with the legacy system always is. */
  readonly sample?: number;
  /** How many records may wait to be written, 10,000 by default. More are dropped, and counted. */
  readonly buffer?: number;
  /** Gets a copy of each record, and returns what to write, or `null` for nothing. If it throws, nothing is written. */
  readonly redact?: (record: DecisionRecord) => Awaitable<DecisionRecord | null>;
  /** How long a logged question may spend on its snapshots, `'250ms'` by default. */
  readonly snapshotTimeout?: Duration;
}

const EXPECTED: Expectations<DecisionLogOptions> = {
  file: ['a path', (value) => (typeof value === 'string' && value !== '') || value instanceof URL],
  write: FUNCTION,
  sample: ['a number from 0 to 1', (value) => typeof value === 'number' && value >= 0 && value <= 1],
  buffer: POSITIVE_INTEGER,
  redact: FUNCTION,
  snapshotTimeout: ["a duration, such as '250ms'", (value) => typeof value === 'string' || typeof value === 'number'],
};

export function checkLogOptions(options: DecisionLogOptions): void {
  checkEach('log', options, EXPECTED);
  if ((options.file === undefined) === (options.write === undefined)) {
    throw new ConfigurationError('A log needs either `file` or `write`');
  }
}
