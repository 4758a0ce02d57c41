// What can be wrong, or unseen, in an object that an application provides.
import { isCollection } from '../rules/filter.js';
import { decoratedKeys, hasAnyRule } from './declarations.js';
import { sourceOf } from './parameters.js';
import type { Problem } from './problems.js';
import { chainOf, classesOf, nameOf, ownFunction, prototypeOf, type Key } from './prototypes.js';
import { despiteTraps } from './proxies.js';

/** Functions that the class's own code puts on an instance look like methods, but no wrapper reaches them. */
export function unguardedFields(instance: object, prototype: object, hasRule: (key: Key) => boolean): Problem[] {
  const escapes = (key: Key): boolean => {
    const field = ownFunction(instance, key);
    if (!field) return false;
    const classes = chainOf(prototype).flatMap(classesOf);
    return classes.some((type) => sourceOf(type).includes(sourceOf(field))) && hasRule(key);
  };
  const message = 'a rule cannot guard a function in a field; make it a method';
  return Reflect.ownKeys(instance)
    .filter(escapes)
    .map((key) => ({ where: nameOf(prototype, key), mistake: { message } }));
}

/** A provider is used directly and never through a view, so a rule on its field or getter would never be asked. */
export function unguardedProperties(prototype: object, methods: ReadonlyMap<Key, unknown>): Problem[] {
  const message =
    'a rule on a field or getter holds only in the result of an @AuthorizeReturnObject method, not on a provider; make it a method';
  return decoratedKeys(prototype)
    .filter((key) => !methods.has(key))
    .map((key) => ({ where: nameOf(prototype, key), mistake: { message } }));
}

/** The classes with rules whose instances `instance` keeps in its fields, directly or in a collection. */
export function heldClasses(instance: object): object[] {
  if (ArrayBuffer.isView(instance)) return [];
  const properties = despiteTraps(() => Object.getOwnPropertyDescriptors(instance)) ?? {};
  const fields = Object.values<PropertyDescriptor>(properties).map(({ value }): unknown => value);
  const held = fields.flatMap((field) => (prototypeOf(field) && isCollection(field) ? [...field.values()] : [field]));
  return [...new Set(held.flatMap((value) => prototypeOf(value) ?? []))].filter(hasAnyRule);
}
