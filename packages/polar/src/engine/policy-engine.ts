import { abandon } from '../awaitable.js';
import { ForbiddenError, NotFoundError } from '../errors/denial-errors.js';
import type { Diagnostic } from '../errors/diagnostic.js';
import { ConfigurationError } from '../errors/portcullis-error.js';
import { wouldWait } from '../errors/request-error.js';
import type { Explanation } from '../explain/explanation.js';
import type { Facts } from '../facts/facts.js';
import { refuse } from '../facts/value-reader.js';
import type { DecisionLog } from '../log/logbook.js';
import { sourceFromText } from '../syntax/read-source.js';
import { LivePolicy } from './live-policy.js';
import { checkCheckOptions, checkQueryOptions, type PolicyOptions, type PolicyText } from './options.js';
import type { ActionOn, ActionOnType, PatternOf, PolicyTypes, ResourceIn, TypeName } from './policy-types.js';
import type { CheckOptions, QueryOptions, ResourceList, QueryRow, Solver, TestResult } from './solver.js';

/**
 * A loaded Polar policy. Failing to decide is always an error, never an answer.
 *
 * ```ts
 * const engine = await PolicyEngine.load({ files: ['authorization.polar'] });
 * await engine.facts.insert([['has_role', ana, 'admin', repo]]);
 * await engine.isAllowed(ana, 'read', repo);
 * ```
 *
 * With the types that `portcullis types` generates, `PolicyEngine<Policy>` has the compiler check actions and facts.
 */
export class PolicyEngine<Types extends PolicyTypes = PolicyTypes> {
  /** Never set. As the first member, it makes the compiler take a typed engine for a plain one. */
  declare readonly types?: Required<Types>;

  /** @internal */
  readonly live: LivePolicy;

  /** @internal */
  constructor(live: LivePolicy) {
    if (!(live instanceof LivePolicy)) {
      throw new ConfigurationError('An engine comes from `PolicyEngine.load`, or in Nest from the `policy` option');
    }
    this.live = live;
  }

  /** Rejects with a `PolicyError` for a mistake in the policy, and a `ConfigurationError` for one in the options. */
  static async load<Types extends PolicyTypes = PolicyTypes>(options: PolicyOptions): Promise<PolicyEngine<Types>> {
    return new PolicyEngine<Types>(await LivePolicy.load(options));
  }

  /** @internal Not public, since its answers may be promises, and a forgotten `await` would make one a grant. */
  get solver(): Solver {
    return this.live.solver;
  }

  /** There if the `log` option is. */
  get log(): DecisionLog | undefined {
    return this.live.logbook;
  }

  /** Things in the policy that load, but are probably mistakes. */
  get warnings(): readonly Diagnostic[] {
    return this.solver.warnings;
  }

  /** The stored facts of a cloud policy. */
  get facts(): Facts<Types['fact'], PatternOf<Types['fact']>> {
    return this.live.facts;
  }

  /** Await it: a promise is truthy. */
  async isAllowed<Resource extends ResourceIn<Types>>(
    actor: Types['actor'],
    action: ActionOn<Types, Resource>,
    resource: Resource,
    options?: CheckOptions<Types['fact']>,
  ): Promise<boolean> {
    return this.live.checks.decide(actor, action, resource, checkCheckOptions(options));
  }

  /** Throws if the answer would have to be waited for. */
  isAllowedSync<Resource extends ResourceIn<Types>>(
    actor: Types['actor'],
    action: ActionOn<Types, Resource>,
    resource: Resource,
    options?: CheckOptions<Types['fact']>,
  ): boolean {
    const decision = this.live.checks.decide(actor, action, resource, checkCheckOptions(options));
    if (typeof decision === 'boolean') return decision;
    abandon(decision);
    throw wouldWait('a promise');
  }

  /** Rejects with `NotFoundError` if the actor may not even `read` the resource, and else with `ForbiddenError`. */
  async authorize<Resource extends ResourceIn<Types>>(
    actor: Types['actor'],
    action: ActionOn<Types, Resource>,
    resource: Resource,
    options?: CheckOptions<Types['fact']>,
  ): Promise<void> {
    // The second question goes to the same policy, and is not the caller's, so it is neither validated nor logged.
    const { solver } = this;
    if (await this.isAllowed(actor, action, resource, options)) return;
    const isVisible = action !== 'read' && (await solver.decide(actor, 'read', resource, options));
    throw isVisible ? new ForbiddenError() : new NotFoundError();
  }

  /** What the actor may do. A rule that allows any action gives all those that the policy names for the type. */
  async actions(
    actor: Types['actor'],
    resource: ResourceIn<Types>,
    options?: QueryOptions<Types['fact']>,
  ): Promise<string[]> {
    this.live.validate({ actor: { value: actor }, resource: { value: resource } });
    return this.solver.actions(actor, resource, checkQueryOptions(options));
  }

  /** The resources of exactly this type that allow the action: all of them or an error, never some. */
  async list<Type extends TypeName<Types>>(
    actor: Types['actor'],
    action: ActionOnType<Types, Type>,
    type: Type,
    options?: QueryOptions<Types['fact']>,
  ): Promise<ResourceList> {
    if (typeof type !== 'string') refuse('The resource type', 'its name in the policy', type);
    this.live.validate({ actor: { value: actor }, action, resource: { type } });
    return this.solver.list(actor, action, type, checkQueryOptions(options));
  }

  /** The reverse of `list`: the actors of exactly this type that may act on the resource. */
  async listActors<Resource extends ResourceIn<Types>>(
    type: TypeName<Types>,
    action: ActionOn<Types, Resource>,
    resource: Resource,
    options?: QueryOptions<Types['fact']>,
  ): Promise<ResourceList> {
    if (typeof type !== 'string') refuse('The actor type', 'its name in the policy', type);
    this.live.validate({ actor: { type }, action, resource: { value: resource } });
    return this.solver.listActors(type, action, resource, checkQueryOptions(options));
  }

  /** Every way in which the actor could be allowed, and for each the facts that it used or the conditions that failed. */
  async explain<Resource extends ResourceIn<Types>>(
    actor: Types['actor'],
    action: ActionOn<Types, Resource>,
    resource: Resource,
    options?: QueryOptions<Types['fact']>,
  ): Promise<Explanation> {
    this.live.validate({ actor: { value: actor }, action, resource: { value: resource } });
    return this.solver.explain(actor, action, resource, checkQueryOptions(options));
  }

  /** The answers to a condition written in Polar. A variable that may be anything comes back as a `Wildcard`. */
  async *query(text: string, options?: QueryOptions<Types['fact']>): AsyncGenerator<QueryRow> {
    if (typeof text !== 'string') refuse('A query', 'a string', text);
    const query = sourceFromText('<query>', text);
    this.live.validate({ query });
    yield* this.solver.query(query, checkQueryOptions(options));
  }

  /** Runs the policy's `test` blocks. Each sees the facts that it sets up, and none of the stored ones. */
  runTests(): Promise<TestResult[]> {
    return this.solver.runTests();
  }

  /** Swaps in the files as they are now, or another policy. If that rejects, the old policy is still serving. */
  reload(policy?: PolicyText): Promise<void> {
    return this.live.reload(policy);
  }

  /** Stops watching, and writes what the log still holds. Nest calls it at shutdown. The engine still answers. */
  close(): Promise<void> {
    return this.live.close();
  }
}
