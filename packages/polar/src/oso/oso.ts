import { ForbiddenError, NotFoundError } from '../errors/denial-errors.js';
import type { Class } from '../facts/value-reader.js';
import type { Constructor } from '../library/values/schema.js';
import { OsoError } from './errors.js';
import type { Adapter, FormulaAdapter } from './filter/adapter.js';
import { Polar } from './polar.js';
import { Variable } from './terms.js';

// A method, so that a function typed for the application's own classes fits.
interface Comparer {
  compare(left: unknown, right: unknown): boolean;
}

/** The options of `new Oso`. */
export interface OsoOptions {
  /** Whether two objects count as the same. By default they do when deeply equal. */
  readonly equalityFn?: Comparer['compare'];
  readonly notFoundError?: Constructor<Error>;
  readonly forbiddenError?: Constructor<Error>;
  /** The action whose denial `authorize` reports as "not found"; `read` by default. */
  readonly readAction?: unknown;
}

interface WildcardOptions {
  readonly allowWildcard?: boolean;
}

/** The API of the `oso` package, version 0.27, over the library dialect. */
export class Oso<
  Actor = unknown,
  Action = unknown,
  Resource = unknown,
  Field = unknown,
  Request = unknown,
  Query = unknown,
> extends Polar {
  readonly #options: Required<Omit<OsoOptions, 'equalityFn'>>;

  constructor({
    equalityFn,
    notFoundError = NotFoundError,
    forbiddenError = ForbiddenError,
    readAction = 'read',
  }: OsoOptions = {}) {
    super(equalityFn);
    this.#options = { notFoundError, forbiddenError, readAction };
  }

  isAllowed(actor: Actor, action: Action, resource: Resource): Promise<boolean> {
    return this.queryRuleOnce('allow', actor, action, resource);
  }

  /** Rejects with "not found" if the actor may not even read the resource, and else with "forbidden". */
  async authorize(
    actor: Actor,
    action: Action,
    resource: Resource,
    options: { checkRead?: boolean } = {},
  ): Promise<void> {
    if (await this.isAllowed(actor, action, resource)) return;
    const { notFoundError, forbiddenError, readAction } = this.#options;
    const { checkRead = true } = options;
    const isHidden =
      checkRead && (action === readAction || !(await this.isAllowed(actor, readAction as Action, resource)));
    throw isHidden ? new notFoundError() : new forbiddenError();
  }

  async authorizeField(actor: Actor, action: Action, resource: Resource, field: Field): Promise<void> {
    if (!(await this.queryRuleOnce('allow_field', actor, action, resource, field)))
      throw new this.#options.forbiddenError();
  }

  async authorizeRequest(actor: Actor, request: Request): Promise<void> {
    if (!(await this.queryRuleOnce('allow_request', actor, request))) throw new this.#options.forbiddenError();
  }

  authorizedActions(actor: Actor, resource: Resource, options: WildcardOptions = {}): Promise<Set<Action | '*'>> {
    return this.#valuesOf('action', options, 'allow', actor, new Variable('action'), resource);
  }

  authorizedFields(
    actor: Actor,
    action: Action,
    resource: Resource,
    options: WildcardOptions = {},
  ): Promise<Set<Field | '*'>> {
    return this.#valuesOf('field', options, 'allow_field', actor, action, resource, new Variable('field'));
  }

  /** Says how to query your records, for the two methods below and for every lookup through a `Relation`. */
  setDataFilteringAdapter(adapter: Adapter<Query, Resource> | FormulaAdapter<Query>): void {
    this.filtering.use(adapter);
  }

  /** The adapter's query for exactly those records of a class for which `isAllowed` is true. */
  authorizedQuery(actor: Actor, action: Action, resourceCls: Class | string): Promise<Query> {
    return this.filtering.query(actor, action, resourceCls) as Promise<Query>;
  }

  async authorizedResources(actor: Actor, action: Action, resourceCls: Class | string): Promise<Resource[]> {
    const query = await this.authorizedQuery(actor, action, resourceCls);
    return query ? ((await this.filtering.execute(query)) as Resource[]) : [];
  }

  async #valuesOf<Value>(
    name: string,
    options: WildcardOptions,
    rule: string,
    ...args: unknown[]
  ): Promise<Set<Value | '*'>> {
    const values = new Set<Value | '*'>();
    for await (const result of this.queryRule(rule, ...args)) {
      const value = result.get(name);
      if (!(value instanceof Variable)) values.add(value as Value);
      else if (options.allowWildcard) return new Set(['*'] as const);
      else throw new OsoError('unbound_variable', `A rule allows any ${name}; pass \`allowWildcard: true\` to get "*"`);
    }
    return values;
  }
}
