import { isObject } from '../engine/expectations.js';
import { PRIMITIVES } from '../facts/type-table.js';
import { readPrimitive } from '../facts/value-reader.js';
import { LIMITS } from '../limits.js';
import { LOG_FORMAT } from './record.js';

type Test = (value: unknown) => boolean;

const isString: Test = (value) => typeof value === 'string';
const isBoolean: Test = (value) => typeof value === 'boolean';
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const oneOf =
  (...choices: unknown[]): Test =>
  (value) =>
    choices.includes(value);
const named =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.length <= LIMITS.factArity + 1 && isString(value[0]) && value.every(test);

const isMark = optional(oneOf(true));
const isEntity: Test = (value) => isObject(value) && isString(value.type) && isString(value.id) && !('any' in value);

/** A number past 2^53 has lost digits on its way here, and would stand for another. */
function isValue(value: unknown): boolean {
  if (!isEntity(value)) return isString(value) || isBoolean(value) || Number.isSafeInteger(value);
  const { type, id } = value as { type: string; id: string };
  return type === 'Integer' ? readPrimitive(type, id) !== undefined : type !== '' && !PRIMITIVES.includes(type);
}

const isFacts = listOf(named(isValue));
const isLookups = listOf(named((arg) => isValue(arg) || (isObject(arg) && listOf(isString)(arg.any))));
const isObjectOrValue: Test = (value) => isValue(value) || isEntity(value) || typeof value === 'number';

const COMMON = {
  v: oneOf(LOG_FORMAT),
  kind: oneOf('check', 'rule'),
  id: isString,
  // Without a zone, the clock would depend on where the log is read.
  time: (value: unknown) =>
    typeof value === 'string' &&
    /^\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[+-]\d\d:?\d\d)$/.test(value) &&
    !isNaN(Date.parse(value)),
  allowed: isBoolean,
  error: optional(isString),
  legacy: optional(isBoolean),
  request: optional(isString),
  rule: optional(isString),
  shadow: isMark,
};

const CHECK = {
  ...COMMON,
  policy: isString,
  dialect: oneOf('cloud', 'library'),
  actor: isValue,
  action: isString,
  resource: isValue,
  context: optional(isFacts),
  snapshot: optional(
    (value) => isObject(value) && isLookups(value.lookups) && isFacts(value.facts) && isMark(value.late),
  ),
  incomplete: optional(oneOf('oversized', 'unfinished', 'changed', 'redacted')),
};

const FIELDS = {
  rule: Object.entries<Test>({ ...COMMON, rule: isString, caller: isString }),
  cloud: Object.entries<Test>(CHECK),
  library: Object.entries<Test>({ ...CHECK, actor: isObjectOrValue, resource: isObjectOrValue }),
};

/** Why a value is not a `DecisionRecord`, if it is not. It shows none of the value. Unknown fields are let be. */
export function whyNoRecord(value: unknown): string | undefined {
  if (!isObject(value) || Array.isArray(value)) return 'it is not an object';
  if (typeof value.v === 'number' && value.v > LOG_FORMAT) {
    return `it has format ${value.v}, and this release reads ${LOG_FORMAT}`;
  }
  const fields = FIELDS[value.kind === 'rule' ? 'rule' : value.dialect === 'library' ? 'library' : 'cloud'];
  const [name] = fields.find(([each, test]) => !test(value[each])) ?? [];
  return name && `its \`${name}\` is ${value[name] === undefined ? 'missing' : 'not valid'}`;
}
