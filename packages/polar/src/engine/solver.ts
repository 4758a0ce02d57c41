import type { Awaitable } from '../awaitable.js';
import type { Scene } from '../cloud/solve/run.js';
import type { Diagnostic } from '../errors/diagnostic.js';
import type { Explanation } from '../explain/explanation.js';
import type { Entity, FactInput } from '../facts/fact.js';
import type { Facts } from '../facts/facts.js';
import type { ParityHandle } from '../log/parity-handle.js';
import type { Dialect } from '../syntax/ast.js';
import type { Source } from '../syntax/source.js';
import type { Request } from './request.js';

/** The last argument of any question. */
export interface QueryOptions<Input extends FactInput = FactInput> {
  /** Context facts: they hold for this call only, beside the stored ones. */
  readonly facts?: readonly Input[];
}

/** The last argument of a check. */
export interface CheckOptions<Input extends FactInput = FactInput> extends QueryOptions<Input> {
  /** Ties the logged decision to what a legacy system decided. In a request, it is that request's by default. */
  readonly parity?: ParityHandle;
}

/** The resources of one type that an actor may act on, or the actors that may act on a resource. */
export interface ResourceList {
  /** Every one of the type is allowed, known to the engine or not; `ids` then says nothing more. */
  readonly all: boolean;
  readonly ids: string[];
}

/** One answer to a query: a value for each variable whose name does not start with `_`. */
export type QueryRow = Record<string, unknown>;

/** The outcome of one `test` block. */
export interface TestResult {
  readonly name: string;
  readonly passed: boolean;
  /** Each assertion that does not hold, or that raised an error. */
  readonly failures: readonly Diagnostic[];
}

/** What a dialect does for the engine. Results are synchronous unless something had to be waited for. */
export interface Solver {
  readonly dialect: Dialect;
  readonly warnings: readonly Diagnostic[];
  readonly facts: Facts;
  decide(actor: unknown, action: unknown, resource: unknown, options?: CheckOptions, scene?: Scene): Awaitable<boolean>;
  decideAll(
    actor: unknown,
    action: unknown,
    resources: readonly unknown[],
    options?: CheckOptions,
    scene?: Scene,
  ): Awaitable<boolean[]>;
  actions(actor: unknown, resource: unknown, options?: QueryOptions): Awaitable<string[]>;
  list(actor: unknown, action: unknown, type: string, options?: QueryOptions): Awaitable<ResourceList>;
  listActors(type: string, action: unknown, resource: unknown, options?: QueryOptions): Awaitable<ResourceList>;
  explain(actor: unknown, action: unknown, resource: unknown, options?: QueryOptions): Promise<Explanation>;
  query(source: Source, options?: QueryOptions): AsyncIterable<QueryRow>;
  /** The entity that an input stands for, in a dialect that has entities. */
  entityOf(input: unknown): Entity | undefined;
  /** An actor of which only the id is known. */
  actorWithId(type: string, id: string): object;
  runTests(): Promise<TestResult[]>;
  /** Throws if a part of the request does not fit the policy. */
  validate(request: Request): void;
  /** Why asking must be a mistake, if it must. With no type, whether the action suits any. */
  whyNeverAllowed(type: string | undefined, action?: string): string | undefined;
}

/** The questions that are logged. */
export type Checks = Pick<Solver, 'decide' | 'decideAll'>;
