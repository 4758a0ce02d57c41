/** The `v` of every line that this release writes, and the highest that it reads. Adding a field does not raise it. */
export const LOG_FORMAT = 1;

/** A value in JSON. An integer that a JSON number would round is `{ type: 'Integer', id: '9007199254740993' }`. */
export type LoggedValue = string | number | boolean | { readonly type: string; readonly id: string };

/** A fact in JSON. */
export type LoggedFact = readonly [name: string, ...values: LoggedValue[]];

/** A question put to the facts. `any` stands for every value of those types. */
export type LoggedLookup = readonly [name: string, ...args: (LoggedValue | { readonly any: readonly string[] })[]];

/** What was known of the stored facts. Whatever fits a lookup and is not in `facts` did not exist; the rest is unknown. */
export interface Snapshot {
  readonly lookups: readonly LoggedLookup[];
  readonly facts: readonly LoggedFact[];
  /** Set if it was taken only once a mismatch had come to light, and so after the decision. */
  readonly late?: true;
}

/**
 * | Mark         | Meaning                                                  | Replay               |
 * | ------------ | -------------------------------------------------------- | -------------------- |
 * | `oversized`  | Lookups were left out for size                           | Uses those there are |
 * | `unfinished` | Lookups were left out because they failed or took long   | Uses those there are |
 * | `changed`    | The facts changed before they were read                  | Does not decide      |
 * | `redacted`   | The `redact` hook changed the question or its facts      | Does not decide      |
 */
export type Incompleteness = 'oversized' | 'unfinished' | 'changed' | 'redacted';

interface RecordBase {
  readonly v: typeof LOG_FORMAT;
  readonly id: string;
  /** In ISO 8601. Its whole seconds are what `@current_unix_time` was. */
  readonly time: string;
  /** False after an error. */
  readonly allowed: boolean;
  /** The code of the error that took the place of an answer. */
  readonly error?: string;
  /** What the legacy system decided, on the records that answer for their request. */
  readonly legacy?: boolean;
  /** The same for all the records of one request. */
  readonly request?: string;
  /** Such as `OrdersService.cancel @PreAuthorize("…")`. */
  readonly rule?: string;
  /** Set if the answer was not enforced. */
  readonly shadow?: true;
}

/** One question to the policy. */
export interface CheckRecord extends RecordBase {
  readonly kind: 'check';
  /** A digest of the policy's text. */
  readonly policy: string;
  /** The library dialect logs an object as its registered class and its id, and has no snapshot. */
  readonly dialect: 'cloud' | 'library';
  readonly actor: LoggedValue;
  readonly action: string;
  readonly resource: LoggedValue;
  readonly context?: readonly LoggedFact[];
  readonly snapshot?: Snapshot;
  readonly incomplete?: Incompleteness;
}

/** The verdict of a whole rule, which may rest on roles and beans as well as checks, and so cannot be replayed. */
export interface RuleRecord extends RecordBase {
  readonly kind: 'rule';
  readonly rule: string;
  /** The caller's name. */
  readonly caller: string;
}

/** One line of a decision log, as plain JSON. */
export type DecisionRecord = CheckRecord | RuleRecord;
