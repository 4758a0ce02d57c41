export type Key = string | symbol;

export function isClass(value: unknown): value is new (...dependencies: never[]) => object {
  return typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}

export function prototypeOf(value: unknown): object | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  try {
    return (Object.getPrototypeOf(value) as object | null) ?? undefined;
  } catch {
    // A provider may be a proxy that works only during a request.
    return undefined;
  }
}

/** `start` and its prototypes, nearest first, without `Object.prototype`. */
export function chainOf(start: object | null): object[] {
  const chain: object[] = [];
  for (let link = start; link;) {
    const parent = Object.getPrototypeOf(link) as object | null;
    if (parent || !Object.hasOwn(link, 'isPrototypeOf')) chain.push(link);
    link = parent;
  }
  return chain;
}

export function ancestorsOf(prototype: object): object[] {
  return chainOf(Object.getPrototypeOf(prototype) as object | null);
}

/** Read from the descriptor, so that no getter runs. */
export function ownFunction(holder: object, key: Key): ((...args: unknown[]) => unknown) | undefined {
  const value: unknown = Object.getOwnPropertyDescriptor(holder, key)?.value;
  return typeof value === 'function' && key !== 'constructor' ? (value as (...args: unknown[]) => unknown) : undefined;
}

/** Every method of `start`, own or inherited, with the prototype that holds it. */
export function methodsOf(start: object): Map<Key, object> {
  const holders = new Map<Key, object>();
  for (const holder of chainOf(start).reverse()) {
    for (const key of Reflect.ownKeys(holder)) {
      if (ownFunction(holder, key)) holders.set(key, holder);
      else holders.delete(key);
    }
  }
  return holders;
}

/** The descriptor that reading `key` from `start` would use. */
export function findProperty(start: object, key: Key): PropertyDescriptor | undefined {
  const holder = chainOf(start).find((link) => Object.hasOwn(link, key));
  return holder && Object.getOwnPropertyDescriptor(holder, key);
}

/** A value for each member of each prototype, kept no longer than the prototype is. */
export class PerMember<Value> {
  private readonly holders = new WeakMap<object, Map<Key, Value>>();

  all(holder: object): ReadonlyMap<Key, Value> | undefined {
    return this.holders.get(holder);
  }

  get(holder: object, key: Key): Value | undefined {
    return this.holders.get(holder)?.get(key);
  }

  set(holder: object, key: Key, value: Value): Value {
    this.holders.set(holder, (this.holders.get(holder) ?? new Map<Key, Value>()).set(key, value));
    return value;
  }
}

const registered = new WeakMap<object, object>();

/** A mixin helper may overwrite a prototype's `constructor`, and a class decorator may put a proxy in its place. */
export function registerClass(type: { readonly prototype: object }): void {
  registered.set(type.prototype, type);
}

/** What may hold the metadata of a prototype's class: the class as it was registered, then its `constructor`. */
export function classesOf(prototype: object): object[] {
  return [...new Set<unknown>([registered.get(prototype), prototype.constructor])].filter(
    (type) => typeof type === 'function',
  );
}

export function nameOf(prototype: object, key: Key): string {
  const type: { readonly name?: string } | undefined = classesOf(prototype)[0];
  return `${type?.name || '(anonymous class)'}.${String(key)}`;
}
