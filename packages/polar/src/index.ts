// What the other packages use. Users get public.ts.
export { abandon, andThen, isPromiseLike, type Awaitable } from './awaitable.js';
export { toSeconds, toTimeoutMs, type Duration } from './duration.js';
export { AuthorizationError, ForbiddenError, NotFoundError } from './errors/denial-errors.js';
export type { ErrorCode, RuleErrorCode, TokenErrorCode } from './errors/error-codes.js';
export { didYouMean } from './errors/near-miss.js';
export { ConfigurationError, PortcullisError, StoreUnavailableError } from './errors/portcullis-error.js';
export type { FactSource } from './facts/fact-source.js';
export { typeOf, Wildcard, type Entity, type Fact, type Value } from './facts/fact.js';
export type { PolicyOptions } from './engine/options.js';
export { PolicyEngine } from './engine/policy-engine.js';
export type { QueryOptions, QueryRow } from './engine/solver.js';
export { PolicyError } from './errors/policy-error.js';
export type { Solver } from './engine/solver.js';
export type { FactInput } from './facts/fact.js';
export type { Class, NamedClass } from './facts/value-reader.js';
export { groupBy, memoize } from './collections.js';
export { RequestError } from './errors/request-error.js';
export type { ResourceList } from './engine/solver.js';
export type { FactChange, FactStore } from './facts/fact-source.js';
export type { ValueInput } from './facts/fact.js';

// For turning a policy into SQL.
export { CloudSolver } from './cloud/cloud-solver.js';
export { costOf, isAnchor, NOT_YET, SCAN_COST, type Knowledge } from './cloud/plan/cost.js';
export type { Opening } from './cloud/plan/operation.js';
export type { Specialization } from './cloud/plan/specializer.js';
export type { Clause, Goal } from './cloud/policy/clause.js';
export { Domain } from './cloud/policy/domain.js';
export { attachPolicy, type Delegate, type PolicyView } from './facts/delegate.js';
export type { Symbols } from './facts/symbols.js';
export { only, type TypeSet } from './facts/type-table.js';
export type { ComparisonOperator } from './syntax/ast.js';
export type { Span } from './syntax/source.js';
export type { Formula, Scalar, Test } from './library/filter/formula.js';
export { Column as UnknownColumn, type Row as UnknownRow } from './library/filter/unknowns.js';
export type { Selection } from './oso/filter/adapter.js';
// For the command.
export type { Declarations, Member } from './blocks/declarations.js';
export { stampOf, watchFiles } from './engine/file-watch.js';
export { showValue } from './cloud/show-value.js';
export { Dict } from './library/values/terms.js';
export type { FactColumn } from './lint/fact-forms.js';
export { byPlace, placeOf, type Coverage, type Place } from './rule-coverage/coverage.js';
export { parseProgram } from './syntax/parse.js';
export { sourceFromText, sourcesFromFiles } from './syntax/read-source.js';
export type { Source } from './syntax/source.js';
export { openPolicy, type ToolOptions } from './workbench/open.js';
export { parseFacts } from './workbench/parse-facts.js';
export type { TestFailure, TestOutcome, Vocabulary } from './workbench/workbench.js';
export type { Diagnostic } from './errors/diagnostic.js';
export type { Explanation, ExplanationNode } from './explain/explanation.js';

// For the decision log, and reloading.
export { LivePolicy, type Host } from './engine/live-policy.js';
export { decisionAsTest } from './log/as-test.js';
export { whyNoRecord } from './log/check-record.js';
export type { Occasion, RecordBody } from './log/logbook.js';
export { showLogged, showLoggedFact } from './log/logged-values.js';
// Through the entry point, so that the compiler can name what the engine returns in an app that never imports it.
export type { DecisionLogOptions } from './public.js';
export { ParityHandle } from './log/parity-handle.js';
export { LOG_FORMAT } from './log/record.js';
export type { CheckRecord, DecisionRecord } from './log/record.js';
export { explainDecision, replayDecision, type Engine, type Replay } from './log/replay.js';
