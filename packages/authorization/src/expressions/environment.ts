import type { Authentication } from '../../../authentication/src/index.js';
import type { LivePolicy } from '../../../polar/src/index.js';
import type { Permissions } from '../permissions/permissions.js';
import type { Step } from './evaluation.js';
import type { RootFunction } from './functions.js';
import type { Span } from './syntax/mistake.js';
import type { Node } from './syntax/tree.js';

/** What one application gives its rules. Lookups throw a `Mistake` that says what to do instead. */
export interface Environment {
  readonly rolePrefix: string;
  readonly scopePrefix: string;
  readonly permissions: Permissions | undefined;
  readonly policy?: Pick<LivePolicy, 'logbook' | 'logger'>;
  readonly functions: ReadonlyMap<string, RootFunction>;
  /** A test of whether the caller holds one of these authorities, or one that implies it. */
  holdsAny(authorities: readonly string[]): (authentication: Authentication) => boolean;
  /** Finds `@name`, or a fallback handler's class. The instance is fetched at each use, as it may not be built yet. */
  provider(key: string | (abstract new (...dependencies: never[]) => object)): () => object;
}

/** Where a rule is written. */
export interface Site {
  /** Such as `OrdersService.cancel`. */
  readonly where?: string;
  /** Which of the two the rule is about, if either. */
  readonly subject: 'returnObject' | 'filterObject' | undefined;
  /** How to read `#name` from the arguments. Throws a `Mistake` when there is no such parameter. */
  parameter(name: string): (args: readonly unknown[]) => unknown;
}

/** What the parts of the compiler need from it. */
export interface Compilation {
  readonly environment: Environment;
  readonly site: Site;
  /** Inside a selection or projection, where a bare name is a property of the element. */
  readonly inTraversal: boolean;
  compile(node: Node, inTraversal?: boolean): Step;
  /** Blames `span` for any `Mistake` that `build` throws, and carries on, so that all are reported together. */
  attempt(span: Span, build: () => Step): Step;
  /** Notes that the rule cannot be decided before the call's arguments and object are known. */
  needCall(): void;
  /** Notes that the application's code is given `hasPermission`, which it must await. */
  handOutCaller(): void;
}
