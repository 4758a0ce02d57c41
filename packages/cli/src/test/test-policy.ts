import {
  openPolicy,
  type Coverage,
  type Diagnostic,
  type TestOutcome,
  type ToolOptions,
} from '../../../polar/src/index.js';
import { plain } from '../shell/report.js';

/** What `testPolicy` found. */
export interface TestReport {
  /** There are tests, and all of them passed. */
  readonly passed: boolean;
  readonly tests: readonly TestOutcome[];
  readonly coverage: Coverage;
  /** Those of loading. An assertion with a misspelt name is among them, and may have passed for that reason. */
  readonly warnings: readonly Diagnostic[];
}

/** Runs a policy's `test` blocks or inline queries, all of them. It rejects if the policy does not load. */
export async function testPolicy(options: ToolOptions): Promise<TestReport> {
  const workbench = await openPolicy(options);
  const { tests, coverage } = await workbench.test();
  return {
    passed: tests.length > 0 && tests.every((test) => test.passed),
    tests: tests.map((test) => ({
      ...test,
      failures: test.failures.map((failure) => ({ ...plain(failure), explanation: failure.explanation })),
    })),
    coverage,
    warnings: workbench.solver.warnings,
  };
}
