export { AccessDeniedError } from './decisions/access-denied-error.js';
export { ABSTAIN } from './decisions/decision.js';
export { RuleError } from './decisions/rule-error.js';
export { AUTHORIZATION_OPTIONS, createEnvironment, loadPolicy } from './expressions/authorization-options.js';
export { Mistake } from './expressions/syntax/mistake.js';
export { declare } from './methods/declarations.js';
export { MethodSecurity } from './methods/method-security.js';
export { nameParameter } from './methods/parameters.js';
export { reportProblems } from './methods/problems.js';
export { classesOf, findProperty, prototypeOf, registerClass } from './methods/prototypes.js';
export { addClassRule, addMethodRule } from './methods/wrapping.js';
export { parityHandle } from './parity/parity-handle.js';
export { bindRouteRules, unmatchedRefusal } from './routes/bind-route-rules.js';
export { shapesOf } from './routes/route-shape.js';
export { labelOf } from './rules/rule-kinds.js';
export { secureFunction } from './rules/secure-function.js';
export { DROP } from './rules/streams.js';

export type { Check } from './rules/check.js';
export type { Decision } from './decisions/decision.js';
export type { AuthorizationOptions } from './expressions/authorization-options.js';
export type { RuleFunction } from './expressions/custom-functions.js';
export type { Environment } from './expressions/environment.js';
export type { CallerContext } from './expressions/rule-context.js';
export type { Framework } from './methods/framework.js';
export type { AuthorizationManager, ManagerContext, ManagerOptions } from './methods/manager-options.js';
export type { MethodScope } from './methods/passes.js';
export type { Problem } from './methods/problems.js';
export type { Key } from './methods/prototypes.js';
export type { SecuredMethod } from './methods/secured-method.js';
export type { PermissionEvaluator } from './permissions/custom-permissions.js';
export type { Loader, ResourceLoader } from './permissions/loaders.js';
export type { BoundRoute, Demand } from './routes/bound-route.js';
export type { RouteDefinition } from './routes/route-definition.js';
export type { RouteParameters, RouteRule } from './routes/route-rule.js';
export type { Declaration } from './rules/rule-kinds.js';
export type {
  AnyArgs,
  Denial,
  DenialHandler,
  Fallback,
  FilterContext,
  ResultContext,
  Rule,
  RuleContext,
  ShadowOption,
} from './rules/rule.js';
export type { SecuredFunction } from './rules/secure-function.js';
export type { StreamKind } from './rules/streams.js';
