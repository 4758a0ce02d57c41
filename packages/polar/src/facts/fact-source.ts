import type { Awaitable } from '../awaitable.js';
import type { Fact, Value, Wildcard } from './fact.js';

/** Where a cloud policy reads its facts: memory, a database, another service. */
export interface FactSource {
  /**
   * The facts called `name` that have these arguments. Returning more is harmless, since the engine checks each one;
   * returning fewer can grant through `not`, so throw when the answer may be incomplete.
   */
  find(name: string, args: readonly (Value | Wildcard)[]): Awaitable<Iterable<Fact>>;
}

/** One write to a store. A deletion removes every fact that fits its arguments. */
export type FactChange =
  | { readonly kind: 'insert'; readonly fact: Fact }
  | { readonly kind: 'delete'; readonly name: string; readonly args: readonly (Value | Wildcard)[] };

/** A source that `engine.facts` can also write to. */
export interface FactStore extends FactSource {
  /** Makes the changes in order, all of them or none. */
  apply(changes: readonly FactChange[]): Awaitable<void>;
}
