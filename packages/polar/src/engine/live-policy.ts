import { abandon } from '../awaitable.js';
import { CloudSolver } from '../cloud/cloud-solver.js';
import { ConfigurationError, PortcullisError } from '../errors/portcullis-error.js';
import type { Facts } from '../facts/facts.js';
import { MemoryStore } from '../facts/memory/memory-store.js';
import type { NamedClass } from '../facts/value-reader.js';
import { Logbook, type Occasion } from '../log/logbook.js';
import { LoggedChecks } from '../log/logged-checks.js';
import { currentFacts } from './current-facts.js';
import { isObject } from './expectations.js';
import { stampOf, watchFiles } from './file-watch.js';
import { loadSolver } from './load.js';
import { checkOptions, type PolicyOptions, type PolicyText } from './options.js';
import { digestOf, emptySourceOf } from './policy-text.js';
import { validatedChecks, type Request } from './request.js';
import type { Checks, Solver } from './solver.js';

/** What a framework gives the policy of one application. */
export interface Host {
  /** Unlike those of the option, these may share a name. */
  readonly classes?: readonly NamedClass[];
  readonly logger?: { warn(message: string): void; error(message: string): void };
  /** The request and the rule that the running code works for. */
  readonly occasion?: () => Occasion | undefined;
}

/** The policy that an engine is serving, and all that outlives a reload. */
export class LivePolicy {
  solver: Solver;
  /** The solver itself, unless requests are validated or logged. */
  checks: Checks;
  readonly facts: Facts = currentFacts(() => this.solver.facts);
  /** Each says what the application needs and a new policy lacks. */
  readonly reviews: ((solver: Solver) => readonly string[])[] = [];
  private reloads: Promise<unknown> = Promise.resolve();
  private stopWatching: (() => void) | undefined;

  private constructor(
    solver: Solver,
    private options: PolicyOptions,
    private readonly host: Host,
    readonly logbook: Logbook | undefined,
  ) {
    this.solver = solver;
    this.checks = this.checksOf(solver);
  }

  static async load(options: PolicyOptions, host: Host = {}): Promise<LivePolicy> {
    checkOptions(options);
    // Taken first, so that a save during the load is not missed.
    const stamp = options.watch ? await stampOf(options) : undefined;
    const solver = await loadSolver(options, host.classes);
    const report = reporterFor(options, host);
    const logbook = options.log && (await Logbook.open(options.log, report, host.occasion));
    const live = new LivePolicy(solver, { ...options }, host, logbook);
    if (stamp !== undefined) live.watch(stamp, report);
    return live;
  }

  get logger(): NonNullable<Host['logger']> {
    return this.host.logger ?? console;
  }

  validate(request: Request): void {
    if (this.options.validateRequests) this.solver.validate(request);
  }

  async reload(text?: PolicyText): Promise<void> {
    if (
      text !== undefined &&
      !(isObject(text) && Object.keys(text).every((key) => ['source', 'files'].includes(key)))
    ) {
      throw new ConfigurationError('reload takes nothing, { source } or { files }; the other options stay as they are');
    }
    const replacement = text && { source: text.source, files: text.files };
    return this.inTurn(async () => {
      const options = { ...this.options, ...replacement };
      this.swap(await loadSolver({ ...options, watch: false }, this.host.classes), options);
    });
  }

  async close(): Promise<void> {
    this.stopWatching?.();
    this.stopWatching = undefined;
    await this.logbook?.close();
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.reloads.then(work);
    this.reloads = done.catch(() => undefined);
    return done;
  }

  /** Synchronous, so that no check and no write falls between the two policies. */
  private swap(next: Solver, options: PolicyOptions): void {
    const problems = this.reviews.flatMap((review) => review(next));
    if (problems.length > 0) {
      throw new ConfigurationError(['The new policy does not fit the application:', ...problems].join('\n    '));
    }
    const checks = this.checksOf(next);
    const [from, to] = [this.solver, next].map((solver) => solver instanceof CloudSolver && solver.store);
    if (from instanceof MemoryStore && to instanceof MemoryStore) from.handOver(to);
    [this.solver, this.checks, this.options] = [next, checks, options];
  }

  private checksOf(solver: Solver): Checks {
    const checks = this.options.validateRequests ? validatedChecks(solver) : solver;
    return this.logbook ? new LoggedChecks(solver, checks, this.logbook) : checks;
  }

  private watch(first: string, report: (error: PortcullisError) => void): void {
    const reloadSaved = async (stamp: string): Promise<void> => {
      const { options, host } = this;
      if (!options.files) return;
      const next = await loadSolver(options, host.classes);
      const isStale = (await stampOf(options)) !== stamp || !this.stopWatching;
      if (isStale || digestOf(next) === digestOf(this.solver)) return;
      // An editor empties a file before it writes it.
      const emptied = emptySourceOf(next, this.solver);
      if (emptied) throw new ConfigurationError(`${emptied} is empty`);
      this.swap(next, options);
      const warnings = next.warnings.map(({ message }) => message);
      this.logger.warn(['The policy was reloaded', ...warnings].join('\n'));
    };
    const refuse = (cause: Error): void =>
      report(new PortcullisError('reload_failed', `The old policy is still serving. ${cause.message}`, { cause }));
    const onSave = (stamp: string): Promise<void> => this.inTurn(() => reloadSaved(stamp)).catch(refuse);
    this.stopWatching = watchFiles(() => this.options, first, onSave);
  }
}

function reporterFor({ onError }: PolicyOptions, { logger = console }: Host): (error: PortcullisError) => void {
  return (error) => {
    try {
      abandon(onError ? onError(error) : logger.error(error.message));
    } catch {
      // There is nowhere left to say so.
    }
  };
}
