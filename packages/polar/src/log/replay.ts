/* eslint-disable @typescript-eslint/unified-signatures -- Only one of each pair is published. */
import { CloudSolver } from '../cloud/cloud-solver.js';
import { Explainer } from '../cloud/explain/explainer.js';
import { polarityOf } from '../cloud/policy/polarity.js';
import type { PolicyEngine } from '../engine/policy-engine.js';
import type { Solver } from '../engine/solver.js';
import { PortcullisError } from '../errors/portcullis-error.js';
import { RequestError } from '../errors/request-error.js';
import type { Explanation } from '../explain/explanation.js';
import { matches } from '../facts/checked-source.js';
import type { Fact, Value } from '../facts/fact.js';
import { whyNoRecord } from './check-record.js';
import { readFact, readLookup, readValue } from './logged-values.js';
import type { CheckRecord, DecisionRecord } from './record.js';
import { isCovered, showLookup, type Lookup } from './snapshot/lookup.js';

/** What a policy makes of a logged decision. */
export type Replay =
  | { readonly decided: true; readonly allowed: boolean }
  | {
      readonly decided: false;
      readonly reason: 'missing_facts' | 'redacted' | 'changed' | 'no_snapshot' | 'error';
      readonly message: string;
      /** Lookups that the answer may turn on and the snapshot lacks. Their facts may lead to more. */
      readonly missing: readonly string[];
    };

/** A record's question and facts, as values. */
export interface Case {
  readonly solver: CloudSolver;
  readonly question: readonly [actor: Value, action: string, resource: Value];
  readonly context: readonly Fact[];
  readonly facts: readonly Fact[];
  readonly now: number;
}

/** The decision browser has a solver without an engine. */
export interface Engine {
  readonly solver: Solver;
}

const UNTRUSTED = {
  redacted: 'the record was redacted',
  changed: 'the facts changed before the snapshot was taken',
};

/** Decides a logged check again, from its snapshot and at its time, under the engine's policy. It never guesses. */
export function replayDecision(engine: PolicyEngine, record: DecisionRecord): Replay;
/** @internal */
export function replayDecision(engine: Engine, record: DecisionRecord): Replay;
export function replayDecision(engine: Engine, record: DecisionRecord): Replay {
  checkRecord(record);
  const obstacle = obstacleTo(engine, record);
  if (obstacle) return undecided('no_snapshot', obstacle);
  const { incomplete, snapshot, error } = record as CheckRecord;
  if (incomplete === 'redacted' || incomplete === 'changed') return undecided(incomplete, UNTRUSTED[incomplete]);
  if (!snapshot)
    return undecided('no_snapshot', error ? `the check failed with ${error}` : 'the record has no snapshot');
  try {
    return decide(readCase(engine, record as CheckRecord), snapshot.lookups.map(readLookup), incomplete);
  } catch (error) {
    if (error instanceof PortcullisError) return undecided('error', error.message.split('\n', 1)[0]!);
    throw error;
  }
}

/** Explains a logged check under the engine's policy. What the snapshot lacks counts as absent: see `replayDecision`. */
export function explainDecision(engine: PolicyEngine, record: DecisionRecord): Promise<Explanation>;
/** @internal */
export function explainDecision(engine: Engine, record: DecisionRecord): Promise<Explanation>;
export async function explainDecision(engine: Engine, record: DecisionRecord): Promise<Explanation> {
  const { solver, question, context, facts, now } = caseOf(engine, record);
  const source = { find: (name: string, args: Lookup['args']) => facts.filter((fact) => matches(fact, name, args)) };
  return new Explainer(solver, { source, context, now }).ofCheck(...question);
}

export function caseOf(engine: Engine, record: DecisionRecord): Case {
  checkRecord(record);
  const obstacle = obstacleTo(engine, record);
  if (obstacle) throw new RequestError('not_replayable', `This decision cannot be made again: ${obstacle}`);
  return readCase(engine, record as CheckRecord);
}

/** A record may come from the application's own `JSON.parse`, and from a later release. */
function checkRecord(record: DecisionRecord): void {
  const problem = whyNoRecord(record);
  if (problem) throw new RequestError('not_replayable', `This record cannot be read: ${problem}`);
}

function readCase(engine: Engine, { actor, action, resource, context = [], snapshot, time }: CheckRecord): Case {
  return {
    solver: engine.solver as CloudSolver,
    question: [readValue(actor), action, readValue(resource)],
    context: context.map(readFact),
    facts: snapshot?.facts.map(readFact) ?? [],
    now: Math.floor(Date.parse(time) / 1000),
  };
}

function decide({ solver, question, context, facts, now }: Case, made: readonly Lookup[], incomplete?: string): Replay {
  // As in the application, a context fact that the policy cannot use is an error.
  solver.contextOf({ facts: context });
  const missing: Lookup[] = [];
  const find = (name: string, args: Lookup['args']): Fact[] => {
    if (!isCovered({ name, args }, made)) missing.push({ name, args });
    return facts.filter((fact) => matches(fact, name, args));
  };
  const allowed = solver.sceneEvaluator.decide(...question, context, { now, source: { find } }) as boolean;

  // Unknown facts were taken to be absent. That is no guess where more of them could only confirm the answer.
  const { granting, denying } = polarityOf(solver.policy);
  const crucial = missing.filter(({ name }) => (allowed ? denying : granting).has(name));
  if (crucial.length === 0) return { decided: true, allowed };
  const message = `the policy needs facts that the ${incomplete ? `${incomplete} ` : ''}snapshot lacks`;
  return undecided('missing_facts', message, [...new Set(crucial.map(showLookup))]);
}

function obstacleTo({ solver }: Engine, record: DecisionRecord): string | undefined {
  if (record.kind === 'rule') return 'it is the verdict of a rule, not of the policy';
  if (record.dialect === 'library' || !(solver instanceof CloudSolver)) {
    return 'the library dialect reads live objects, which are not logged';
  }
  return undefined;
}

function undecided(
  reason: Extract<Replay, { decided: false }>['reason'],
  message: string,
  missing: string[] = [],
): Replay {
  return { decided: false, reason, message, missing };
}
