import type { Specialization } from '../cloud/plan/specializer.js';
import type { ResourceList } from '../engine/solver.js';
import type { Fact, Value } from './fact.js';
import type { Symbols } from './symbols.js';

/** What a source needs to know of a policy to answer whole questions by itself. */
export interface PolicyView {
  readonly constants: Symbols;
  /** The names that the policy calls and has no rule for. */
  readonly factNames: readonly string[];
  /** The facts that can deny, and that some rule takes with any value in one place, even of a type that is never named. */
  untypedDenials(): { readonly name: string; readonly arity: number; readonly column: number }[];
  /** Throws unless the policy can use a fact like this. */
  requireShape(name: string, args: readonly Value[]): void;
  /** Each combination of the candidate types that a fact of this name can have. */
  typesOf(name: string, candidates: readonly (readonly string[])[]): string[][];
  /** `allow` for these exact types, and for one action if the policy names it. */
  allow(actorType: string, action: string | undefined, resourceType: string): Specialization;
  namedActions(resourceType: string): string[];
}

/** A source's own answers. Where it gives `undefined`, the solver works the answer out from `find`. */
export interface Delegate {
  /** Whether the source has been told where such facts are. If not, it finds none, which does not mean that none exist. */
  covers(name: string): boolean;
  decide(actor: Value, action: string, resource: Value, context: readonly Fact[]): Promise<boolean> | undefined;
  decideAll(
    actor: Value,
    action: string,
    resources: readonly Value[],
    context: readonly Fact[],
  ): Promise<boolean[]> | undefined;
  actions(actor: Value, resource: Value, context: readonly Fact[]): Promise<string[]> | undefined;
  resources(actor: Value, action: string, type: string, context: readonly Fact[]): Promise<ResourceList> | undefined;
  actors(type: string, action: string, resource: Value, context: readonly Fact[]): Promise<ResourceList> | undefined;
}

/** A symbol, so that no method of an application's own source is taken for this one. */
export const attachPolicy = Symbol('attachPolicy');

/** A source that can have a delegate. It is asked once for each policy, at load, and may refuse it. */
export interface DelegatingSource {
  [attachPolicy](policy: PolicyView): Promise<Delegate>;
}
