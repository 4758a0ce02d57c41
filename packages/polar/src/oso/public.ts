export { AuthorizationError, ForbiddenError, NotFoundError } from '../errors/denial-errors.js';
export { deepEqual as defaultEqualityFn } from '../library/values/equality.js';
export { Relation } from '../library/values/schema.js';
export { isProjection } from './filter/adapter.js';
export { Oso } from './oso.js';
export { Variable } from './terms.js';

export type { Dict } from '../library/values/terms.js';
export type { Constructor as Class } from '../library/values/schema.js';
export type { Adapter, Datum, Filter, FilterCondition, Immediate, Projection } from './filter/adapter.js';
