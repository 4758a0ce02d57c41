import { InvalidArgumentError, type Command } from 'commander';
import type { TestOutcome, ToolOptions } from '../../../polar/src/index.js';
import { isMistake } from '../check/check-policy.js';
import { policyOptionsOf, takesPolicy, type PolicyFlags } from '../shell/policy-arguments.js';
import { reportError } from '../shell/report.js';
import type { Terminal } from '../shell/terminal.js';
import { watch } from '../shell/watch.js';
import { checkOutput, writeOutput } from '../shell/write-output.js';
import { junitXml } from './junit.js';
import { NO_TESTS, percentOf, printReport } from './print-report.js';
import { testPolicy } from './test-policy.js';

interface TestFlags extends PolicyFlags {
  readonly watch?: boolean;
  readonly junit?: string;
  readonly minCoverage?: number;
}

export function addTest(program: Command, terminal: Terminal): void {
  takesPolicy(program.command('test').description('run the test blocks or inline queries of a policy'))
    .option('--watch', 'run them again after each save')
    .option('--junit <file>', 'also write the results as JUnit XML')
    .option('--min-coverage <percent>', 'fail if the tests make fewer of the rules hold', readPercent)
    .action(async (files: string[], flags: TestFlags) => {
      checkOutput(flags.junit, files);
      const options = await policyOptionsOf(files, flags);
      const runOnce = async (): Promise<void> => {
        const outcomes = await runTests(terminal, options, flags);
        if (flags.junit !== undefined) await writeOutput(flags.junit, junitXml(outcomes));
      };
      await (flags.watch ? watch(terminal, files, runOnce) : runOnce());
    });
}

/** Gives the outcomes for JUnit. Whatever fails the run is a failure there too, or CI would show it green. */
async function runTests(terminal: Terminal, options: ToolOptions, flags: TestFlags): Promise<readonly TestOutcome[]> {
  try {
    const report = await testPolicy(options);
    const isCovered = percentOf(report.coverage) >= (flags.minCoverage ?? 0);
    terminal.conclude(report.passed && isCovered);
    if (terminal.wantsJson) terminal.printJson(report);
    else printReport(terminal, report);
    const shortfall = `Rule coverage is below ${flags.minCoverage}%.`;
    if (!isCovered) terminal.warn(['red', shortfall]);

    const file = String(options.files?.[0]);
    if (report.tests.length === 0) return [failedCase(file, 'the policy has tests', 'no_tests', NO_TESTS)];
    return isCovered
      ? report.tests
      : [...report.tests, failedCase(file, 'the rules are covered', 'low_coverage', shortfall)];
  } catch (error) {
    if (!isMistake(error)) throw error;
    reportError(terminal, error);
    terminal.conclude(false);
    const { file, line, column } = error;
    return [{ file, line, column, name: 'the policy loads', passed: false, failures: [error] }];
  }
}

function failedCase(file: string, name: string, code: string, problem: string): TestOutcome {
  const place = { file, line: 1, column: 1 };
  const failure = { ...place, code, message: `${file}:1:1: ${problem}`, hint: undefined };
  return { ...place, name, passed: false, failures: [failure] };
}

function readPercent(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) <= 100) return Number(text);
  throw new InvalidArgumentError('Give a number from 0 to 100.');
}
