import {
  CloudSolver,
  ConfigurationError,
  RequestError,
  type PolicyEngine,
  type QueryOptions,
  type ValueInput,
} from '../../../polar/src/index.js';
import { ID_KINDS, type IdKind } from '../facts/column.js';
import { SqlAnswers } from '../questions/sql-answers.js';
import { Filters, type FilterRequest, type Plan } from './filters.js';
import type { SqlFilter } from './sql-filter.js';

/** The options of `allowedResources` and `allowedActors`. */
export interface FilterOptions extends QueryOptions {
  /** The kind of your id column. It can be left out when the mapping has one kind for that type. */
  readonly id?: IdKind;
  /** By default a quick count picks one, and the choice is remembered for a minute. */
  readonly plan?: Plan;
}

const filtersOf = new WeakMap<SqlAnswers, Filters>();

/**
 * The resources of a type that an actor may act on, as a condition for your own query.
 *
 * ```ts
 * const readable = await allowedResources(engine, user, 'read', 'Issue');
 * await db.selectFrom('issues').selectAll().where(readable.kysely('issues.id')).orderBy('id').limit(50).execute();
 * ```
 */
export function allowedResources(
  engine: PolicyEngine,
  actor: ValueInput,
  action: string,
  type: string,
  options: FilterOptions = {},
): Promise<SqlFilter> {
  return filter(engine, { rows: 'resources', type, action }, actor, options);
}

/** The actors of a type that may act on a resource, as a condition for your own query. */
export function allowedActors(
  engine: PolicyEngine,
  type: string,
  action: string,
  resource: ValueInput,
  options: FilterOptions = {},
): Promise<SqlFilter> {
  return filter(engine, { rows: 'actors', type, action }, resource, options);
}

async function filter(
  { solver, live }: PolicyEngine,
  request: Pick<FilterRequest, 'rows' | 'type' | 'action'>,
  given: ValueInput,
  { facts, id, plan, ...unknown }: FilterOptions,
): Promise<SqlFilter> {
  if (!(solver instanceof CloudSolver && solver.delegate instanceof SqlAnswers)) {
    throw new ConfigurationError('A filter needs an engine whose `facts` are a SqlFactSource or a SqlFactStore');
  }
  const { delegate } = solver;
  const { type, action } = request;
  const kind = id ?? delegate.catalog.kindOf(type);
  // Context facts that were lost to a misspelling could grant, through `not`.
  if (Object.keys(unknown).length > 0) throw noFilter('the options are facts, id and plan');
  if (typeof type !== 'string' || typeof action !== 'string') throw noFilter('the type and the action are strings');
  const [listed, known] = [{ type }, { value: given }];
  const [actor, resource] = request.rows === 'actors' ? [listed, known] : [known, listed];
  live.validate({ actor, action, resource });
  const unknownType = solver.whyNeverAllowed(type);
  if (unknownType) throw noFilter(unknownType);
  if (!kind || !ID_KINDS.includes(kind))
    throw noFilter(`say how ${type} ids are held, with the option id: ${ID_KINDS.join(' | ')}`);
  if (plan !== undefined && plan !== 'from-roles' && plan !== 'per-row')
    throw noFilter("`plan` is 'from-roles' or 'per-row'");

  if (!filtersOf.has(delegate)) filtersOf.set(delegate, new Filters(delegate));
  return filtersOf.get(delegate)!.create({
    ...request,
    kind,
    plan,
    known: solver.read(given, request.rows === 'actors' ? 'The resource' : 'The actor'),
    context: solver.contextOf({ facts }),
  });
}

function noFilter(problem: string): RequestError {
  return new RequestError('invalid_value', `No filter can be made: ${problem}`);
}
