/* eslint-disable @typescript-eslint/unified-signatures -- Only one of each pair is published. */
import { showFact, showValue } from '../cloud/show-value.js';
import type { PolicyEngine } from '../engine/policy-engine.js';
import { RequestError } from '../errors/request-error.js';
import type { Fact, Value } from '../facts/fact.js';
import { UNKNOWN } from '../facts/type-table.js';
import type { CheckRecord, DecisionRecord } from './record.js';
import { caseOf, replayDecision, type Case, type Engine } from './replay.js';

/**
 * A Polar `test` block for the engine's policy, with the record's facts and time. It asserts what the legacy system
 * decided, if that is known, and otherwise what was logged.
 */
export function decisionAsTest(engine: PolicyEngine, record: DecisionRecord): string;
/** @internal */
export function decisionAsTest(engine: Engine, record: DecisionRecord): string;
export function decisionAsTest(engine: Engine, record: DecisionRecord): string {
  const logged = caseOf(engine, record);
  const { question, context, facts, now } = logged;
  const all = [...facts, ...context];
  const usable = all.filter((fact) => isUsable(fact, logged));
  const remarks = remarksOn(record as CheckRecord);
  if (usable.length < all.length)
    remarks.push(`Left out, as this policy cannot use them: ${all.length - usable.length} of the facts.`);
  const replay = replayDecision(engine, record);
  if (!replay.decided && replay.missing.length > 0) {
    remarks.push(
      'These were never looked up, so the setup may lack facts:',
      ...replay.missing.map((each) => `  ${each}`),
    );
  }
  const assertion = (record.legacy ?? record.allowed) ? 'assert' : 'assert_not';
  return [
    ...remarks.map((remark) => `# ${remark.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ')}`),
    `test ${showValue(`decision ${record.id}`)} {`,
    '  setup {',
    `    @current_unix_time = ${now};`,
    ...new Set(usable.map((fact) => `    ${showFact(fact)};`)),
    '  }',
    `  ${assertion} ${showFact(['allow', ...question.map((value) => writable(value, logged))])};`,
    '}\n',
  ].join('\n');
}

function remarksOn({ time, allowed, legacy, error, incomplete, snapshot }: CheckRecord): string[] {
  const verb = (answer: boolean): string => (answer ? 'allowed' : 'denied');
  const remarks = [`At ${time}, ${error ? `the check failed with ${error}` : `the policy ${verb(allowed)} this`}.`];
  if (legacy !== undefined) remarks.push(`The legacy system ${verb(legacy)} it.`);
  if (incomplete) remarks.push(`The snapshot is marked \`${incomplete}\`, so the setup may not be what the check saw.`);
  if (snapshot?.late) remarks.push('The snapshot was taken after the request, which may have changed the facts.');
  return remarks;
}

function isUsable(fact: Fact, { solver }: Case): boolean {
  try {
    solver.facts.read([fact]);
    return true;
  } catch (error) {
    if (error instanceof RequestError) return false;
    throw error;
  }
}

/** A caller's type may be any text. All the types that a policy does not know are alike to it, so another name serves. */
function writable(value: Value, { solver }: Case): Value {
  if (typeof value !== 'object' || solver.policy.types.of(value) !== UNKNOWN) return value;
  return { type: `Unknown_${value.type.replace(/[^a-z\d]/gi, (each) => `_${each.charCodeAt(0)}_`)}`, id: value.id };
}
