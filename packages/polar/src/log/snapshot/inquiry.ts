import { andThen, isPromiseLike, type Awaitable } from '../../awaitable.js';
import type { CloudSolver } from '../../cloud/cloud-solver.js';
import { namedActions } from '../../cloud/policy/actions.js';
import type { Scene } from '../../cloud/solve/run.js';
import type { Fact, Value } from '../../facts/fact.js';
import type { CheckRecord } from '../record.js';
import type { Lookup } from './lookup.js';
import { lookupsAbout } from './neighbourhood.js';
import { Reading, type Seen } from './reading.js';
import { Recorder } from './recorder.js';

export type Evidence = Pick<CheckRecord, 'snapshot' | 'incomplete'>;

interface Question {
  readonly actor: Value;
  readonly action: string;
  readonly resources: readonly Value[];
  readonly context: readonly Fact[];
  readonly now: number;
}

/** One of a question's resources, with its answer and its snapshot. */
interface Subject {
  readonly resource: Value;
  readonly allowed: boolean;
  readonly recorder: Recorder;
}

type Step = () => Awaitable<unknown>;

/**
 * Gets the snapshots for one question. A check in memory or in SQL makes no lookups that could be noted, and any check
 * stops at its first proof. So the check is made again over a recorder, which shows that the snapshot gives the same
 * answer; then every other way, to every action on the resource, is tried for what it reads.
 */
export class Inquiry {
  /** For the real check: it fixes the clock, and notes what an outside source answers. */
  readonly scene: Scene;
  private readonly seen: Seen[] = [];

  constructor(
    private readonly solver: CloudSolver,
    private readonly question: Question,
    private readonly timeout: number,
  ) {
    const find = (name: string, args: Lookup['args']): Awaitable<Fact[]> =>
      andThen(solver.store.find(name, args), (facts) => {
        this.seen.push({ name, args, facts });
        return facts;
      });
    this.scene = { now: question.now, source: { find } };
  }

  /** Takes the check's answers, and gives their snapshots, by the index of the resource. It never fails. */
  snapshots(answers: ReadonlyMap<number, boolean>, isLate = false): Awaitable<Map<number, Evidence>> {
    const reading = new Reading(this.solver.store, this.seen, this.timeout);
    const subjects = Array.from(answers, ([index, allowed]) => {
      const resource = this.question.resources[index]!;
      return { index, allowed, resource, recorder: new Recorder(reading, this.solver.policy) };
    });
    const forEach = (work: (subject: Subject) => Awaitable<unknown>): Step[] =>
      subjects.map(
        (subject, place) => () => (place > 0 && reading.hasBlockedTooLong ? giveUp(subject.recorder) : work(subject)),
      );
    // If time runs out, it is the extras that are lost.
    const steps = [...forEach((each) => this.confirm(each)), ...forEach((each) => this.explore(each))];
    const evidenceIn = ({ snapshot, incomplete }: Recorder): Evidence => ({
      snapshot: isLate ? { ...snapshot, late: true } : snapshot,
      incomplete,
    });
    return andThen(inTurn(steps), () => new Map(subjects.map(({ index, recorder }) => [index, evidenceIn(recorder)])));
  }

  private confirm({ recorder, resource, allowed }: Subject): Awaitable<unknown> {
    const { actor, action, context, now } = this.question;
    const { sceneEvaluator } = this.solver;
    const decide = (): Awaitable<void> =>
      andThen(sceneEvaluator.decide(actor, action, resource, context, { now, source: recorder }), (again) => {
        if (again !== allowed) recorder.incomplete ??= 'changed';
      });
    return orUnfinished(recorder, decide);
  }

  private explore({ recorder, resource }: Subject): Awaitable<unknown> {
    const { actor, action, context, now } = this.question;
    const { policy, delegate, explorer } = this.solver;
    const tryAll = (actions: readonly string[]) => (): Awaitable<unknown> =>
      explorer.explore(actor, actions, resource, context, { now, source: recorder });
    const nearby = lookupsAbout([actor, resource], policy).filter(({ name }) => delegate?.covers(name) ?? true);
    const steps = [
      tryAll([action]),
      ...nearby.map(
        ({ name, args }) =>
          () =>
            recorder.find(name, args),
      ),
      tryAll(namedActions(policy, policy.types.of(resource)).filter((other) => other !== action)),
    ];
    return orUnfinished(recorder, () => inTurn(steps));
  }
}

/** A way that the check never tried may raise an error, such as that of a comparison. */
function orUnfinished(recorder: Recorder, work: Step): Awaitable<unknown> {
  try {
    const done = work();
    return isPromiseLike(done) ? done.then(undefined, () => giveUp(recorder)) : done;
  } catch {
    return giveUp(recorder);
  }
}

function giveUp(recorder: Recorder): void {
  recorder.incomplete ??= 'unfinished';
}

function inTurn(steps: readonly Step[], from = 0): Awaitable<void> {
  for (let i = from; i < steps.length; i++) {
    const done = steps[i]!();
    if (isPromiseLike(done)) return andThen(done, () => inTurn(steps, i + 1));
  }
}
