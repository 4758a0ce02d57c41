// Nest's `instrument` option hands out a proxy for each provider, whose methods may run on the object behind it.
import { types } from 'node:util';

const MARK = Symbol('proxied');

/** If `instance` is a proxy, leaves a mark through it, which the object behind it then has too. */
export function markBehind(instance: object): object | undefined {
  if (!types.isProxy(instance)) return undefined;
  if (!markOf(instance)) despiteTraps(() => Reflect.defineProperty(instance, MARK, { value: {} }));
  return markOf(instance);
}

export function markOf(value: unknown): object | undefined {
  return despiteTraps(() => Object.getOwnPropertyDescriptor(value, MARK)?.value as object | undefined);
}

/** A provider may be a proxy that works only during a request. */
export function despiteTraps<T>(touch: () => T): T | undefined {
  try {
    return touch();
  } catch {
    return undefined;
  }
}
