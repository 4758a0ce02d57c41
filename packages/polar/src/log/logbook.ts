import { AsyncResource } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import type { Awaitable } from '../awaitable.js';
import { toTimeoutMs } from '../duration.js';
import { PortcullisError } from '../errors/portcullis-error.js';
import { openLogFile } from './log-file.js';
import type { DecisionLogOptions } from './log-options.js';
import { LogWriter, type LogCounts } from './log-writer.js';
import type { LoggedDecision, ParityHandle } from './parity-handle.js';
import { LOG_FORMAT, type CheckRecord, type DecisionRecord, type RuleRecord } from './record.js';

/** An engine's decision log. */
export interface DecisionLog {
  readonly counts: LogCounts;
  /** Resolves once the decisions made so far are written or counted as lost. It never rejects. */
  flush(): Promise<void>;
}

/** What a decision is made for. */
export interface Occasion {
  readonly parity?: ParityHandle;
  /** The rule that is being evaluated. */
  readonly rule?: {
    readonly label: string;
    readonly isShadow: boolean;
    /** Whether its denial is the request's, unlike that of a filter or of a rule on a field. */
    readonly decides: boolean;
    lastCheck?: LoggedDecision;
  };
}

type Heading = 'v' | 'id' | 'time' | 'allowed' | 'error' | 'legacy' | 'request' | 'shadow';

export type RecordBody = Omit<CheckRecord, Heading> | Omit<RuleRecord, Heading>;

/** A decision, and how to get the rest of its record if that is wanted. */
export interface Entry {
  readonly time: number;
  readonly allowed: boolean;
  /** Set if something was thrown in place of an answer. */
  readonly failure?: { readonly error: unknown };
  readonly isSampled: boolean;
  readonly question?: LoggedDecision['question'];
  body(): Awaitable<RecordBody>;
}

/** How long a request's records wait for its end, or for the legacy result. */
const LONGEST_HOLD = 30_000;
const LONGEST_CLOSE = 5000;

/** Picks the decisions to log, and keeps those of a request until it is known what the legacy system said. */
export class Logbook implements DecisionLog {
  private readonly held = new Map<ParityHandle, NodeJS.Timeout>();
  /** Later work must not run in a request's context: a transaction there may have ended. */
  private readonly outside = new AsyncResource('portcullis:log');

  private constructor(
    private readonly options: DecisionLogOptions,
    private readonly writer: LogWriter,
    readonly report: (error: PortcullisError) => void,
    readonly occasion: () => Occasion | undefined,
    readonly snapshotTimeoutMs: number,
  ) {}

  static async open(
    options: DecisionLogOptions,
    report: Logbook['report'],
    occasion: Logbook['occasion'] = () => undefined,
  ): Promise<Logbook> {
    const timeout = toTimeoutMs('log.snapshotTimeout', options.snapshotTimeout ?? '250ms');
    const write = options.write ?? (await openLogFile(options.file!));
    return new Logbook(options, new LogWriter(options, write, report), report, occasion, timeout);
  }

  get counts(): LogCounts {
    return { ...this.writer.counts };
  }

  /** Whether the next decision is in the sample. One that there is no room for is dropped before it costs anything. */
  draw(): boolean {
    if (Math.random() >= (this.options.sample ?? 1)) return false;
    if (!this.writer.isFull) return true;
    this.writer.drop();
    return false;
  }

  enter(entry: Entry, { parity, rule }: Occasion, speaks: boolean): LoggedDecision {
    const { time, allowed, failure, isSampled, question } = entry;
    let id: string | undefined;
    const write = (legacy: boolean | undefined): void => {
      const record = async (): Promise<DecisionRecord> => ({
        v: LOG_FORMAT,
        id: (id ??= randomUUID()),
        time: new Date(time).toISOString(),
        request: parity?.id,
        allowed,
        legacy,
        error: failure && codeOf(failure.error),
        shadow: rule?.isShadow || undefined,
        ...(await entry.body()),
      });
      this.outside.runInAsyncScope(() => this.writer.add(record));
    };
    const decision = { allowed, isSampled, question, speaks, isShadow: rule?.isShadow ?? false, write };
    if (parity) parity.add(decision, this);
    else if (isSampled) write(undefined);
    return decision;
  }

  /** Sees to it that the handle is settled even if nothing says when its request ends. */
  hold(handle: ParityHandle): void {
    if (this.held.has(handle)) return;
    if (this.held.size >= this.writer.capacity) this.held.keys().next().value!.settle();
    if (this.held.size === 0) process.once('beforeExit', this.settleAll);
    this.held.set(handle, setTimeout(() => handle.settle(), LONGEST_HOLD).unref());
  }

  release(handle: ParityHandle): void {
    clearTimeout(this.held.get(handle));
    if (this.held.delete(handle) && this.held.size === 0) process.off('beforeExit', this.settleAll);
  }

  flush(): Promise<void> {
    this.settleAll();
    return this.writer.flush();
  }

  /** A disk that never answers must not keep the application from stopping. */
  async close(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const isLate = new Promise((resolve) => (timer = setTimeout(resolve, LONGEST_CLOSE, true)));
    if (await Promise.race([this.flush(), isLate])) {
      this.report(new PortcullisError('log_failed', `The decision log closed with ${this.writer.backlog} unwritten`));
    }
    clearTimeout(timer);
  }

  private readonly settleAll = (): void => {
    for (const handle of [...this.held.keys()]) handle.settle();
  };
}

/** Never the message, which may quote what a hook would have redacted. */
function codeOf(error: unknown): string {
  return error instanceof PortcullisError ? error.code : 'error';
}
