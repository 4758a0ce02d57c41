import { abandon, andThen, isPromiseLike, type Awaitable } from '../awaitable.js';
import { CloudSolver } from '../cloud/cloud-solver.js';
import type { Scene } from '../cloud/solve/run.js';
import { digestOf } from '../engine/policy-text.js';
import type { CheckOptions, Checks, Solver } from '../engine/solver.js';
import type { LibrarySolver } from '../library/library-solver.js';
import type { Entry, Logbook, Occasion } from './logbook.js';
import { logFact, logObject, logValue } from './logged-values.js';
import type { CheckRecord, LoggedValue } from './record.js';
import { Inquiry, type Evidence } from './snapshot/inquiry.js';

/** One or more checks, by one actor for one action, as they were when asked. */
interface Asked extends Pick<CheckRecord, 'actor' | 'action' | 'context'> {
  readonly resources: readonly LoggedValue[];
  readonly inquiry?: Inquiry;
}

interface Sitting {
  readonly time: number;
  readonly occasion: Occasion;
  readonly asked: Asked;
  readonly sampled: readonly boolean[];
}

const OUTSIDE_A_REQUEST: Occasion = {};

/** Puts checks to one policy, and enters them in the log. The answer is always that of the ordinary check. */
export class LoggedChecks implements Checks {
  private readonly digest: string;

  constructor(
    private readonly solver: Solver,
    private readonly checks: Checks,
    private readonly logbook: Logbook,
  ) {
    this.digest = digestOf(solver);
  }

  decide(actor: unknown, action: unknown, resource: unknown, options?: CheckOptions): Awaitable<boolean> {
    const sitting = this.open(actor, action, [resource], options);
    if (!sitting) return this.checks.decide(actor, action, resource, options);
    const decide = (scene?: Scene): Awaitable<boolean[]> =>
      andThen(this.checks.decide(actor, action, resource, options, scene), (allowed) => [allowed]);
    return andThen(this.observe(sitting, decide), ([allowed]) => allowed!);
  }

  decideAll(
    actor: unknown,
    action: unknown,
    resources: readonly unknown[],
    options?: CheckOptions,
  ): Awaitable<boolean[]> {
    const sitting = this.open(actor, action, resources, options);
    const decide = (scene?: Scene): Awaitable<boolean[]> =>
      this.checks.decideAll(actor, action, resources, options, scene);
    return sitting ? this.observe(sitting, decide) : decide();
  }

  /** Nothing if no record can come of it. */
  private open(
    actor: unknown,
    action: unknown,
    resources: readonly unknown[],
    options?: CheckOptions,
  ): Sitting | undefined {
    const ambient = this.logbook.occasion() ?? OUTSIDE_A_REQUEST;
    const occasion = options?.parity ? { ...ambient, parity: options.parity } : ambient;
    const sampled = resources.map(() => this.logbook.draw());
    if (typeof action !== 'string' || !(occasion.parity || occasion.rule || sampled.includes(true))) return undefined;
    const time = Date.now();
    try {
      return { time, occasion, sampled, asked: this.read(actor, action, resources, options, time) };
    } catch {
      // It is no question at all, and the check itself will say why.
      return undefined;
    }
  }

  private read(
    actor: unknown,
    action: string,
    resources: readonly unknown[],
    options: CheckOptions | undefined,
    time: number,
  ): Asked {
    const { solver } = this;
    if (!(solver instanceof CloudSolver)) {
      const { registry } = (solver as LibrarySolver).interpreter.policy;
      return {
        actor: logObject(actor, registry),
        action,
        resources: resources.map((each) => logObject(each, registry)),
      };
    }
    const question = {
      actor: solver.read(actor, 'The actor'),
      action,
      resources: resources.map((each) => solver.read(each, 'The resource')),
      context: solver.contextOf(options),
      now: Math.floor(time / 1000),
    };
    return {
      actor: logValue(question.actor),
      action,
      resources: question.resources.map(logValue),
      context: question.context.length > 0 ? question.context.map(logFact) : undefined,
      inquiry: new Inquiry(solver, question, this.logbook.snapshotTimeoutMs),
    };
  }

  private observe(sitting: Sitting, decide: (scene?: Scene) => Awaitable<boolean[]>): Awaitable<boolean[]> {
    const fail = (error: unknown): never => {
      sitting.sampled.forEach((_, index) => this.enter(sitting, index, { allowed: false, failure: { error } }));
      throw error;
    };
    let answers: Awaitable<boolean[]>;
    try {
      answers = decide(sitting.asked.inquiry?.scene);
    } catch (error) {
      return fail(error);
    }
    if (!isPromiseLike(answers)) {
      // A synchronous check stays so, even if its source is slower about the snapshot's lookups.
      abandon(this.record(sitting, answers));
      return answers;
    }
    // The caller waits, or it might change the facts, or end their transaction, before they are read.
    return Promise.resolve(answers).then((all) => andThen(this.record(sitting, all), () => all), fail);
  }

  private record(sitting: Sitting, answers: readonly boolean[]): Awaitable<unknown> {
    const { asked, sampled, occasion } = sitting;
    const mayAnswer = answers.length === 1 && (occasion.rule?.decides ?? true);
    const isDue = (allowed: boolean, index: number): boolean =>
      sampled[index]! ||
      (occasion.parity?.contradicts({ action: asked.action, resource: asked.resources[index]! }, allowed, mayAnswer) ??
        false);
    const due = new Map([...answers.entries()].filter(([index, allowed]) => isDue(allowed, index)));
    const taken = due.size > 0 ? asked.inquiry?.snapshots(due) : undefined;

    const evidenceFor = (index: number, allowed: boolean): Awaitable<Evidence | undefined> => {
      if (due.has(index)) return andThen(taken, (all) => all?.get(index));
      return andThen(asked.inquiry?.snapshots(new Map([[index, allowed]]), true), (all) => all?.get(index));
    };
    answers.forEach((allowed, index) => this.enter(sitting, index, { allowed }, () => evidenceFor(index, allowed)));
    return taken;
  }

  private enter(
    { time, occasion, asked, sampled }: Sitting,
    index: number,
    outcome: Pick<Entry, 'allowed' | 'failure'>,
    evidence?: () => Awaitable<Evidence | undefined>,
  ): void {
    const { rule } = occasion;
    const { actor, action, context } = asked;
    const resource = asked.resources[index]!;
    const body: Entry['body'] = () =>
      andThen(evidence?.(), (found) => {
        const { dialect } = this.solver;
        return {
          kind: 'check' as const,
          rule: rule?.label,
          policy: this.digest,
          dialect,
          actor,
          action,
          resource,
          context,
          ...found,
        };
      });
    const entry = { time, ...outcome, isSampled: sampled[index]!, question: { action, resource }, body };
    const decision = this.logbook.enter(entry, occasion, !rule);
    if (rule) rule.lastCheck = decision;
  }
}
