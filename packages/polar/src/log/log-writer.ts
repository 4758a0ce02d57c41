import { setImmediate } from 'node:timers/promises';
import type { Awaitable } from '../awaitable.js';
import { PortcullisError } from '../errors/portcullis-error.js';
import { lineFor } from './log-line.js';
import type { DecisionLogOptions } from './log-options.js';
import type { DecisionRecord } from './record.js';

/** What has become of the records so far. */
export interface LogCounts {
  readonly written: number;
  /** The buffer was full. */
  readonly dropped: number;
  /** The write or the `redact` hook failed, or the record was too long. */
  readonly failed: number;
}

/** A record that is put together when its turn comes, off the path of its request. */
export type PendingRecord = () => Awaitable<DecisionRecord>;

const DEFAULT_BUFFER = 10_000;
const RECORDS_PER_WRITE = 100;
const PAUSE_BETWEEN_REPORTS = 60_000;

/** A bounded queue in front of the disk. Nothing that happens here reaches whoever added a record. */
export class LogWriter {
  readonly counts = { written: 0, dropped: 0, failed: 0 };
  readonly capacity: number;
  private readonly queue: PendingRecord[] = [];
  private draining: Promise<void> | undefined;
  private readonly lastReported = { dropped: -Infinity, failed: -Infinity };
  /** Records that were taken in, and those of them that are over with. */
  private accepted = 0;
  private finished = 0;
  private readonly waiting: { readonly upTo: number; readonly resolve: () => void }[] = [];

  constructor(
    private readonly options: DecisionLogOptions,
    private readonly write: NonNullable<DecisionLogOptions['write']>,
    private readonly report: (error: PortcullisError) => void,
  ) {
    this.capacity = options.buffer ?? DEFAULT_BUFFER;
  }

  get backlog(): number {
    return this.accepted - this.finished;
  }

  get isFull(): boolean {
    return this.backlog >= this.capacity;
  }

  add(record: PendingRecord): void {
    if (this.isFull) return this.drop();
    this.accepted++;
    this.queue.push(record);
    this.draining ??= this.drain();
  }

  drop(): void {
    this.lose('dropped', 1, 'its buffer is full');
  }

  /** Waits for the records that were added before now, and so ends however many follow. */
  flush(): Promise<void> {
    if (this.backlog === 0) return Promise.resolve();
    return new Promise((resolve) => this.waiting.push({ upTo: this.accepted, resolve }));
  }

  private async drain(): Promise<void> {
    while (this.queue.length > 0) {
      await setImmediate();
      const batch = this.queue.splice(0, RECORDS_PER_WRITE);
      await this.writeAll(batch);
      this.finished += batch.length;
      while (this.waiting[0] && this.waiting[0].upTo <= this.finished) this.waiting.shift()!.resolve();
    }
    this.draining = undefined;
  }

  private async writeAll(batch: readonly PendingRecord[]): Promise<void> {
    const lines: string[] = [];
    for (const record of batch) {
      try {
        const line = await lineFor(await record(), this.options.redact);
        if (line) lines.push(line);
      } catch (error) {
        this.lose('failed', 1, reasonIn(error));
      }
    }
    try {
      if (lines.length > 0) await this.write(lines.join(''));
      this.counts.written += lines.length;
    } catch (error) {
      this.lose('failed', lines.length, reasonIn(error));
    }
  }

  private lose(how: 'dropped' | 'failed', count: number, reason: string): void {
    this.counts[how] += count;
    if (performance.now() - this.lastReported[how] < PAUSE_BETWEEN_REPORTS) return;
    this.lastReported[how] = performance.now();
    const message = `The decision log is losing records (${this.counts[how]} so far): ${reason}`;
    this.report(new PortcullisError(`log_${how}`, message));
  }
}

function reasonIn(error: unknown): string {
  return error instanceof Error ? error.message : 'something that is not an Error was thrown';
}
