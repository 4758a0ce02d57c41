import { isDeepStrictEqual } from 'node:util';
import isEqual from 'lodash/isEqual.js';
import { RequestError } from '../../errors/request-error.js';

/** Says whether two of the application's values, which are not the same object, count as equal. */
export type Equality = (left: unknown, right: unknown) => boolean;

/** As written, and as TypeScript, SWC, Babel and esbuild compile it for a target before ES2022. */
const USES_PRIVATE_FIELD = /\.#[\w$]|_class_?private_?field|__private(Get|Set)/i;

/** Deep equality of enumerable fields, between objects of the same class. */
export function deepEqual(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (typeof left !== 'object' || typeof right !== 'object' || left === null || right === null) {
    return Object.is(left, right);
  }
  if (differAtAGlance(left as Record<string, unknown>, right as Record<string, unknown>)) return false;
  if (isOpaque(left) && isOpaque(right) && left.constructor === right.constructor) {
    const problem = `Every ${left.constructor.name} would be equal, as all its fields are private`;
    throw new RequestError('invalid_value', `${problem}; compare their ids, or give an equality function`);
  }
  try {
    // `oso` asks lodash, which takes plain objects of any origin as alike. Only Node can compare a URL or a Decimal.
    return isDeepStrictEqual(left, right) || isEqual(left, right);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new RequestError('limit_exceeded', 'Two objects are nested too deeply to compare; give an equality function');
  }
}

/** Most pairs differ in an id or a name, which spares walking everything that they refer to. */
function differAtAGlance(left: Record<string, unknown>, right: Record<string, unknown>): boolean {
  for (const key in left) {
    const value = left[key];
    if ((typeof value !== 'string' && typeof value !== 'number') || value === right[key]) continue;
    // An inherited field is no part of the value: a Buffer's `offset` only says where it is kept.
    if (Object.hasOwn(left, key) && !Number.isNaN(value)) return true;
  }
  return false;
}

/** Whether its class keeps private fields and it has no others. Node compares its own classes, such as URL, by value. */
function isOpaque(value: object): boolean {
  if (Object.prototype.toString.call(value) !== '[object Object]' || Object.keys(value).length > 0) return false;
  for (let type: unknown = value.constructor; typeof type === 'function'; type = Object.getPrototypeOf(type)) {
    if (USES_PRIVATE_FIELD.test(Function.prototype.toString.call(type))) return true;
  }
  return false;
}
