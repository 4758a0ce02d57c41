// nest-portcullis/tools: what the `portcullis` command does, as functions.
export { decisionAsTest, replayDecision } from '../../polar/src/index.js';
export { checkPolicy } from './check/check-policy.js';
export { FactFileError } from './query/fact-file-error.js';
export { loadSandbox } from './query/sandbox.js';
export { readDecisionLog } from './replay/read-log.js';
export { replayLog } from './replay/replay-log.js';
export { testPolicy } from './test/test-policy.js';
export { generateTypes } from './types/generate-types.js';
export { serveUi } from './ui/serve-ui.js';

export type { Coverage, Replay, TestFailure, TestOutcome, ToolOptions } from '../../polar/src/index.js';
export type { CheckReport } from './check/check-policy.js';
export type { Sandbox } from './query/sandbox.js';
export type { LogProblem } from './replay/parse-line.js';
export type { LogLine, ReadLogOptions } from './replay/read-log.js';
export type { ReplayedDecision, ReplayedLine } from './replay/replay-log.js';
export type { TestReport } from './test/test-policy.js';
export type { UiOptions, UiServer } from './ui/serve-ui.js';
