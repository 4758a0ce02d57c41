import type { QueryRow, TestResult } from '../engine/solver.js';
import { diagnose, type Diagnostic } from '../errors/diagnostic.js';
import { PolicyError } from '../errors/policy-error.js';
import { RequestError } from '../errors/request-error.js';
import type { Fact, Value, Wildcard } from '../facts/fact.js';
import type { Assertion, Condition } from '../syntax/ast.js';
import { constantOf, type PolicyTest } from './policy/tests.js';
import { showValue } from './show-value.js';

export function runTest(
  test: PolicyTest,
  ask: (condition: Condition, facts: readonly Fact[]) => QueryRow[],
): TestResult {
  const failures = test.assertions.flatMap((assertion): Diagnostic | [] => {
    try {
      const problem = problemWith(assertion, ask(assertion.condition, test.facts));
      return problem === undefined ? [] : diagnose('assertion_failed', problem, assertion.span);
    } catch (error) {
      if (error instanceof RequestError) return diagnose(error.code, error.message, assertion.span);
      if (error instanceof PolicyError) return error;
      throw error;
    }
  });
  return { name: test.name.text, passed: failures.length === 0, failures };
}

function problemWith({ expected, exactly }: Assertion, rows: readonly QueryRow[]): string | undefined {
  if (!exactly) return rows.length > 0 === expected ? undefined : `this ${expected ? 'does not hold' : 'holds'}`;

  const wanted = new Set(exactly.values.map((term) => showValue(constantOf(term))));
  const found = new Set(rows.map((row) => showValue(row[exactly.variable.name] as Value | Wildcard)));
  const differences = [
    ['also holds for', [...found].filter((value) => !wanted.has(value))],
    ['does not hold for', [...wanted].filter((value) => !found.has(value))],
  ] as const;
  const said = differences.flatMap(([verb, values]) => (values.length > 0 ? `${verb} ${values.join(', ')}` : []));
  return said.length > 0 ? `this ${said.join(', and ')}` : undefined;
}
