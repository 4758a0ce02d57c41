import { once } from 'node:events';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { decisionAsTest, PolicyEngine } from '../../../polar/src/index.js';
import { policyOptionsOf, takesPolicy, type PolicyFlags } from '../shell/policy-arguments.js';
import type { Terminal } from '../shell/terminal.js';
import { UsageError } from '../shell/usage-error.js';
import { watch } from '../shell/watch.js';
import { findingLines, Tally } from './findings.js';
import { ProgressBar } from './progress-bar.js';
import { readDecisionLog } from './read-log.js';
import { replayLog } from './replay-log.js';

interface Flags extends PolicyFlags {
  readonly watch?: true;
  readonly asTest?: number;
}

export function addReplay(program: Command, terminal: Terminal): void {
  const command = program
    .command('replay')
    .description('decide logged checks again, and list those that flip or disagree with the legacy system')
    .argument('<log>', 'a decision log');
  const asTest = new Option('--as-test <line>', 'write the decision on that line of the log as a test block');
  takesPolicy(command)
    .option('--watch', 'replay again whenever the policy is saved')
    .addOption(asTest.argParser(lineNumber).conflicts('watch'))
    .action(async (log: string, files: string[], flags: Flags) => {
      const options = await policyOptionsOf(files, flags);
      if (flags.asTest) return writeTest(terminal, await PolicyEngine.load(options), log, flags.asTest);
      const work = async (): Promise<void> => replay(terminal, await PolicyEngine.load(options), log);
      return flags.watch ? watch(terminal, files, work) : work();
    });
}

async function replay(terminal: Terminal, engine: PolicyEngine, log: string): Promise<void> {
  const { stdout, stderr, signal } = terminal.streams;
  const bar = new ProgressBar(stderr);
  const tally = new Tally();
  try {
    for await (const entry of replayLog(engine, log, { onProgress: (done, total) => bar.update(done, total) })) {
      if (signal.aborted) break;
      if (!tally.add(entry)) continue;
      bar.clear();
      if (terminal.wantsJson) terminal.printJson(entry);
      else for (const line of findingLines(log, entry)) terminal.print(...line);
      // Or a slow reader would make the findings pile up in memory.
      if (stdout.writableNeedDrain) await once(stdout, 'drain', { signal }).catch(() => undefined);
    }
  } finally {
    bar.clear();
  }
  terminal.conclude(tally.isFine);
  if (signal.aborted) return;
  if (tally.counts.checks === 0) terminal.warn(['yellow', 'warning: '], `${log} has no checks to replay`);
  if (terminal.wantsJson) terminal.printJson({ summary: tally.counts });
  else terminal.print([tally.isFine ? 'green' : 'red', tally.toString()]);
}

async function writeTest(terminal: Terminal, engine: PolicyEngine, log: string, line: number): Promise<void> {
  for await (const entry of readDecisionLog(log)) {
    if (entry.line < line) continue;
    if (entry.line > line) break;
    if ('problem' in entry) throw new UsageError(`${log}:${line}: ${entry.problem.message}`);
    const test = decisionAsTest(engine, entry.record);
    if (terminal.wantsJson) return terminal.printJson({ test });
    for (const each of test.trimEnd().split('\n')) terminal.print(each);
    return;
  }
  throw new UsageError(`${log}:${line}: there is no decision on that line`);
}

function lineNumber(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be the number of a line, from 1.');
}
