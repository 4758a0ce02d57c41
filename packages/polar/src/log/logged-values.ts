import { showValue } from '../cloud/show-value.js';
import { Wildcard, type Fact, type Value } from '../facts/fact.js';
import { readPrimitive } from '../facts/value-reader.js';
import type { Registry } from '../library/values/registry.js';
import type { LoggedFact, LoggedLookup, LoggedValue } from './record.js';
import type { Lookup } from './snapshot/lookup.js';

type LoggedArgument = Exclude<LoggedLookup[number], undefined>;

export function logValue(value: Value): LoggedValue {
  return typeof value === 'bigint' ? { type: 'Integer', id: String(value) } : value;
}

export function logFact([name, ...values]: Fact): LoggedFact {
  return [name, ...values.map(logValue)];
}

export function logLookup({ name, args }: Lookup): LoggedLookup {
  return [name, ...args.map((arg) => (arg instanceof Wildcard ? { any: arg.types } : logValue(arg)))];
}

/** For the library dialect. An object's other fields may be private, and its getters are not ours to call. */
export function logObject(value: unknown, registry: Registry): LoggedValue {
  if (typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value as LoggedValue;
  if (typeof value === 'bigint') return logValue(value);
  if (value === null || value === undefined) return { type: 'nil', id: '' };
  const id: unknown = Object.getOwnPropertyDescriptor(value, 'id')?.value;
  const isShown = typeof id === 'string' || typeof id === 'number' || typeof id === 'bigint';
  const type: unknown = registry.nameOf(value) ?? (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
  return { type: typeof type === 'string' && type ? type : 'Object', id: isShown ? String(id) : '' };
}

export function readValue(value: LoggedValue): Value {
  return typeof value === 'object' && value.type === 'Integer' ? (readPrimitive('Integer', value.id) ?? value) : value;
}

export function readFact([name, ...values]: LoggedFact): Fact {
  return [name, ...values.map(readValue)];
}

export function readLookup([name, ...args]: LoggedLookup): Lookup {
  return { name, args: args.map(readArgument) };
}

function readArgument(arg: LoggedArgument): Value | Wildcard {
  return typeof arg === 'object' && 'any' in arg ? new Wildcard(arg.any) : readValue(arg);
}

/** As a policy would write it. */
export function showLogged(value: LoggedArgument): string {
  return showValue(readArgument(value));
}

export function showLoggedFact([name, ...args]: LoggedLookup): string {
  return `${name}(${args.map(showLogged).join(', ')})`;
}
