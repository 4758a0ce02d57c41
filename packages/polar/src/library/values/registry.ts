import { isPromiseLike } from '../../awaitable.js';
import { ConfigurationError } from '../../errors/portcullis-error.js';
import type { Class } from '../../facts/value-reader.js';
import { Schema, type InstanceCheck } from './schema.js';
import { BoxedNumber, Dict, ListView } from './terms.js';

export interface RegisteredClass {
  readonly type: Class;
  readonly isaCheck: InstanceCheck | undefined;
}

const BUILT_IN = { Boolean, Integer: Number, Float: Number, String, List: Array, Dictionary: Dict };

/** What decides a value's class. Polar's own values count as instances of JavaScript's. */
export function prototypeOf(value: unknown): object | null {
  switch (typeof value) {
    case 'object': {
      if (value === null) return null;
      if (Array.isArray(value)) return Array.prototype as object;
      const prototype = Object.getPrototypeOf(value) as object | null;
      if (prototype === ListView.prototype) return Array.prototype as object;
      return prototype === BoxedNumber.prototype ? Number.prototype : prototype;
    }
    case 'string':
      return String.prototype;
    case 'undefined':
      return null;
    default:
      return Object.getPrototypeOf(value) as object | null;
  }
}

export function descendsFrom(prototype: object | null, { type }: RegisteredClass): boolean {
  const ancestor = type.prototype as object;
  if (prototype === ancestor) return true;
  return !isBuiltIn(prototype) && Object.prototype.isPrototypeOf.call(ancestor, prototype as object);
}

/** The classes and constants that a library policy can name. */
export class Registry {
  /** Usually one for each name. With more, an instance of any fits, and `new` makes the last. */
  readonly classes = new Map<string, readonly RegisteredClass[]>();
  readonly constants = new Map<string, unknown>([['nil', null]]);
  readonly schema = new Schema();
  /** Changes with each registration, so that rules compiled before it can be dropped. */
  version = 0;
  /** The name of each class, by its prototype. */
  private readonly names = new Map<unknown, string>();

  constructor() {
    for (const [name, type] of Object.entries(BUILT_IN)) this.addClass(name, type);
  }

  addClass(name: string, type: Class, isaCheck?: InstanceCheck): void {
    if (Object.hasOwn(BUILT_IN, name) && this.classes.has(name)) throw reserved(name);
    this.addConstant(name, type);
    this.classes.set(name, [...(this.classes.get(name) ?? []), { type, isaCheck }]);
    this.names.set(type.prototype, name);
  }

  addConstant(name: string, value: unknown): void {
    if (name === 'Actor' || name === 'Resource') throw reserved(name);
    this.constants.set(name, value);
    this.version++;
  }

  /** What the policy calls the nearest registered class of a value. */
  nameOf(value: unknown): string | undefined {
    let prototype = prototypeOf(value);
    while (prototype !== null && !this.names.has(prototype))
      prototype = Object.getPrototypeOf(prototype) as object | null;
    return this.names.get(prototype);
  }

  /** Whether all values with this prototype are instances, or none; `undefined` if `isaCheck` has to see each. */
  verdict(prototype: object | null, registered: RegisteredClass): boolean | undefined {
    const isKnown = this.names.has(prototype) && !isBuiltIn(prototype);
    return registered.isaCheck && !isKnown ? undefined : descendsFrom(prototype, registered);
  }
}

function isBuiltIn(prototype: object | null): boolean {
  return Object.values(BUILT_IN).some((each) => each.prototype === prototype);
}

function reserved(name: string): ConfigurationError {
  return new ConfigurationError(`The name \`${name}\` is built in`);
}

/** A callback's answer as a boolean. A promise is truthy, and would say yes to everything. */
export function answerOf(callback: string, answer: unknown): boolean {
  if (isPromiseLike(answer)) throw new ConfigurationError(`${callback} must answer at once, not with a promise`);
  return Boolean(answer);
}
