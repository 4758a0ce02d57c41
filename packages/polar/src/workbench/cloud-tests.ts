import type { CloudSolver } from '../cloud/cloud-solver.js';
import { Evaluator } from '../cloud/evaluator.js';
import { substitute, termOf } from '../cloud/explain/conditions.js';
import { Explainer } from '../cloud/explain/explainer.js';
import type { Evidence } from '../cloud/explain/oracle.js';
import { constantOf, type PolicyTest } from '../cloud/policy/tests.js';
import { runTest } from '../cloud/run-test.js';
import { showFact, showValue } from '../cloud/show-value.js';
import type { QueryRow } from '../engine/solver.js';
import { diagnose, type Diagnostic } from '../errors/diagnostic.js';
import { PortcullisError } from '../errors/portcullis-error.js';
import { Wildcard, type Fact, type Value } from '../facts/fact.js';
import { MemoryStore } from '../facts/memory/memory-store.js';
import { factsSetUpBy } from '../lint/worlds.js';
import { coverCloudRules } from '../rule-coverage/cloud-coverage.js';
import { coverageOf, placeOf, rulesIn } from '../rule-coverage/coverage.js';
import type { Assertion, Condition } from '../syntax/ast.js';
import type { TestFailure, TestOutcome, Workbench } from './workbench.js';

export async function runCloudTests(solver: CloudSolver): ReturnType<Workbench['test']> {
  const { policy, maxSteps } = solver;
  const source = new MemoryStore(policy.constants);
  const evaluator = new Evaluator(policy, source, maxSteps);
  const unusable = findUnusableFacts(solver);
  const ran: PolicyTest[] = [];

  async function failuresOf(test: PolicyTest): Promise<TestFailure[]> {
    const { name, facts, now, assertions } = test;
    if (assertions.length === 0) return [diagnose('empty_test', 'this test asserts nothing', name.span)];
    const refusals = facts.flatMap((fact) => unusable.get(showFact(fact)) ?? []);
    if (refusals.length > 0) return refusals;

    const evidence: Evidence = { source, context: facts, now };
    const ask = (condition: Condition): QueryRow[] => evaluator.rows(condition, facts, { now }) as QueryRow[];
    const failures: TestFailure[] = [];
    for (const assertion of assertions) {
      const [failure] = runTest({ ...test, assertions: [assertion] }, ask).failures;
      if (failure?.code === 'assertion_failed') {
        failures.push({
          ...failure,
          explanation: await new Explainer(solver, evidence).ofCondition(surpriseIn(assertion, ask)),
        });
      } else if (failure) failures.push(failure);
    }
    ran.push(test);
    return failures;
  }

  const tests: TestOutcome[] = [];
  for (const test of policy.tests) {
    const failures = await failuresOf(test);
    tests.push({ name: test.name.text, ...placeOf(test.name.span), passed: failures.length === 0, failures });
  }
  const unheld = rulesIn(policy.program);
  await coverCloudRules(solver, ran, unheld);
  return { tests, coverage: coverageOf(policy.program, unheld) };
}

/** What to explain: for `iff`, the first value that came out otherwise than the test says. */
function surpriseIn({ condition, exactly }: Assertion, ask: (condition: Condition) => QueryRow[]): Condition {
  if (!exactly) return condition;
  const { name, span } = exactly.variable;
  const found = ask(condition).map((row) => row[name] as Value | Wildcard);
  const wanted = exactly.values.map(constantOf);
  const isIn = (all: readonly (Value | Wildcard)[], value: Value | Wildcard): boolean =>
    all.some((each) => showValue(each) === showValue(value));
  const surprise = found.find((value) => !isIn(wanted, value)) ?? wanted.find((value) => !isIn(found, value))!;
  return surprise instanceof Wildcard ? condition : substitute(condition, new Map([[name, termOf(surprise, span)]]));
}

/** The facts in tests and fixtures that the policy cannot use, by their text. */
export function findUnusableFacts(solver: CloudSolver): Map<string, Diagnostic> {
  const unusable = new Map<string, Diagnostic>();
  for (const { name, args, span } of factsSetUpBy(solver.policy.program)) {
    let fact: Fact | undefined;
    try {
      fact = [name.text, ...args.map(constantOf)];
      solver.facts.read([fact]);
    } catch (error) {
      if (!fact || !(error instanceof PortcullisError)) throw error;
      unusable.set(showFact(fact), diagnose(error.code, error.message, span));
    }
  }
  return unusable;
}
