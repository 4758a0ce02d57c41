import { PortcullisError, type Engine } from '../../../polar/src/index.js';
import { whyUnreadable } from '../replay/lines.js';
import { decisionOf, marksOf, rowOf } from './decisions.js';
import { LineIndex } from './line-index.js';
import { Marks } from './marks.js';
import type { Decision, Filter, LogStatus, RowPage, UnreadableRow } from './views.js';

const PAGE_SIZE = 50;
/** Between two batches the server answers requests. */
const BATCH_SIZE = 200;

/** A log under a policy. It is replayed a step at a time, and the lines that are asked for are read from the file. */
export class ReplayedLog {
  readonly #index: LineIndex;
  readonly #engine: () => Engine;
  #found: { engine: Engine; marks: Marks } | undefined;
  #error: string | undefined;

  private constructor(file: string, engine: () => Engine) {
    this.#index = new LineIndex(file);
    this.#engine = engine;
  }

  static async open(file: string, engine: () => Engine): Promise<ReplayedLog> {
    const log = new ReplayedLog(file, engine);
    await log.step();
    if (log.#error !== undefined) throw new PortcullisError('unreadable_file', log.#error);
    return log;
  }

  get status(): LogStatus {
    const { file, version, lines } = this.#index;
    const { blank, ...counts } = this.#marks.counts;
    const replayed = Math.min(this.#marks.length, lines) - blank;
    return { file, version, replayed, counts: { all: lines - blank, ...counts }, error: this.#error };
  }

  /** Replays some more lines, or else looks for new ones. Resolves to whether there is more to do. */
  async step(): Promise<boolean> {
    try {
      if (this.#error !== undefined || this.#marks.length === this.#index.lines) await this.#takeInNewLines();
      else await this.#replayBatch();
      this.#error = undefined;
      return this.#marks.length < this.#index.lines;
    } catch (error) {
      this.#error = whyUnreadable(this.#index.file, error);
      return false;
    }
  }

  async page(filter: Filter, wanted: number): Promise<RowPage> {
    const total = this.status.counts[filter];
    const pages = Math.max(1, Math.ceil(total / PAGE_SIZE));
    const page = Math.min(wanted, pages);
    const lines = this.#marks.select(filter, this.#index.lines, (page - 1) * PAGE_SIZE, PAGE_SIZE);
    // All at once, or each would wait its turn behind a batch of the replay.
    const contents = await Promise.all(lines.map((line) => this.#index.read(line, 1)));
    const rows = contents.flatMap(([content], index) => (content ? rowOf(this.#engine(), lines[index]!, content) : []));
    return { rows, page, pages, total };
  }

  async decision(line: number): Promise<Decision | UnreadableRow | undefined> {
    const [content] = line <= this.#index.lines ? await this.#index.read(line, 1) : [];
    return content && decisionOf(this.#engine(), line, content);
  }

  /** They start afresh with each policy. */
  get #marks(): Marks {
    const engine = this.#engine();
    if (this.#found?.engine !== engine) this.#found = { engine, marks: new Marks() };
    return this.#found.marks;
  }

  async #takeInNewLines(): Promise<void> {
    const { version, wholeLines } = this.#index;
    if (!(await this.#index.update())) return;
    if (version !== this.#index.version) this.#found = undefined;
    // The last line had no end, and may have one now.
    else if (this.#marks.length > wholeLines) this.#marks.pop();
  }

  async #replayBatch(): Promise<void> {
    const [engine, marks] = [this.#engine(), this.#marks];
    for (const content of await this.#index.read(marks.length + 1, BATCH_SIZE)) {
      marks.push(content ? marksOf(engine, content) : ['blank']);
    }
  }
}
