import { replayDecision, type DecisionRecord, type PolicyEngine, type Replay } from '../../../polar/src/index.js';
import type { LogProblem } from './parse-line.js';
import { readDecisionLog, type ReadLogOptions } from './read-log.js';

/** A logged decision, and what a policy makes of it. */
export interface ReplayedDecision {
  readonly line: number;
  readonly record: DecisionRecord;
  readonly replay: Replay;
  /** The policy's answer is not the logged one. */
  readonly flips: boolean;
  /** The policy's answer is not the legacy system's. For a rule, which is not replayed, it is the logged answer. */
  readonly disagrees: boolean;
}

/** A line of a log, numbered from 1: replayed, or unreadable. */
export type ReplayedLine = ReplayedDecision | { readonly line: number; readonly problem: LogProblem };

/** Streams each line of a log with what the engine's policy makes of it. The engine's own facts play no part. */
export async function* replayLog(
  engine: PolicyEngine,
  file: string | URL,
  options?: ReadLogOptions,
): AsyncGenerator<ReplayedLine> {
  for await (const entry of readDecisionLog(file, options)) {
    if ('problem' in entry) {
      yield entry;
      continue;
    }
    const { line, record } = entry;
    const replay = replayDecision(engine, record);
    const answer = replay.decided ? replay.allowed : record.kind === 'rule' ? record.allowed : undefined;
    const differsFrom = (other: boolean | undefined): boolean => other !== undefined && answer === !other;
    yield { line, record, replay, flips: differsFrom(record.allowed), disagrees: differsFrom(record.legacy) };
  }
}
