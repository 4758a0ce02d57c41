import type { Authentication, Principal } from '../../../authentication/src/index.js';
import type { Awaitable } from '../../../polar/src/index.js';
import type { Decision } from '../decisions/decision.js';

export type AnyArgs = readonly unknown[];

/** What a rule written as a function is given. */
export interface RuleContext<Args extends AnyArgs = AnyArgs> {
  readonly authentication: Authentication;
  readonly principal: Principal | undefined;
  /** The arguments that the method receives. */
  readonly args: Args;
  /** The object whose method is guarded. */
  readonly target: unknown;
  /** Follows the role hierarchy, as `hasAuthority` does. */
  readonly hasRole: (role: string) => boolean;
  readonly hasAuthority: (authority: string) => boolean;
  /** Always a promise. A rule that asks and neither awaits nor returns the answer fails with a `RuleError`. */
  readonly hasPermission: (
    ...question: [target: unknown, permission: string] | [id: unknown, type: string, permission: string]
  ) => Promise<boolean>;
}

/** What a function in a post-check is given. */
export interface ResultContext<Result = unknown, Args extends AnyArgs = AnyArgs> extends RuleContext<Args> {
  readonly returnObject: Result;
}

/** What a function in a filter is given, once for each element. */
export interface FilterContext<Item = unknown, Args extends AnyArgs = AnyArgs> extends RuleContext<Args> {
  /** One element; for a Map, one `{ key, value }`. */
  readonly filterObject: Item;
}

/** An expression or a function. Only `true` or a granting decision grants. */
export type Rule<Context = RuleContext> =
  string | ((context: Context) => Awaitable<boolean | Decision | null | undefined>);

/** What a fallback is given. */
export interface Denial<Result = unknown, Args extends AnyArgs = AnyArgs> {
  readonly authentication: Authentication;
  readonly args: Args;
  readonly decision: Decision;
  /** What the method returned; `undefined` when it did not run. */
  readonly result: Result;
  readonly target: unknown;
  /** The guarded method, with its metadata. */
  readonly method: (...args: never[]) => unknown;
}

/** A fallback with dependencies of its own. */
export interface DenialHandler<Result = unknown, Args extends AnyArgs = AnyArgs> {
  handleDenied(denial: Denial<Result, Args>): unknown;
}

/** Answers a denial: what it returns becomes the method's result. It may throw instead. */
export type Fallback<Result = unknown, Args extends AnyArgs = AnyArgs> =
  | ((denial: Denial<Result, Args>) => unknown)
  | (abstract new (...dependencies: never[]) => DenialHandler<Result, Args>);

export interface ShadowOption {
  /** `true` evaluates the rule and writes it to `policy.log`, and does NOT enforce it. For a migration. */
  readonly shadow?: boolean;
}
