import { types } from 'node:util';

// An argument may be a request, from which the whole application can be reached.
const MOST_OBJECTS = 10_000;
const LEFT_OUT = '[left out]';

/**
 * A deep, frozen copy, through which the original cannot be changed. Instances keep their class, but not their private
 * fields or own accessors. Objects are copied nearest first, and those past the limit are left out.
 */
export function detachedCopy(root: unknown): unknown {
  const copies = new Map<object, object>();
  const copyOf = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (!copies.has(value) && copies.size < MOST_OBJECTS) copies.set(value, shellOf(value));
    return copies.get(value) ?? LEFT_OUT;
  };
  const result = copyOf(root);
  // Also visits the entries that are added on the way.
  for (const [original, copy] of copies) {
    if (ArrayBuffer.isView(copy)) continue;
    if (types.isMap(original) && types.isMap(copy)) {
      original.forEach((item, key) => copy.set(copyOf(key), copyOf(item)));
    }
    if (types.isSet(original) && types.isSet(copy)) original.forEach((item) => copy.add(copyOf(item)));
    for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(original))) {
      if ('value' in descriptor) Object.defineProperty(copy, key, { ...descriptor, value: copyOf(descriptor.value) });
    }
    Object.freeze(copy);
  }
  return result;
}

function shellOf(value: object): object {
  if (Array.isArray(value)) return [];
  if (types.isMap(value)) return new Map();
  if (types.isSet(value)) return new Set();
  if (types.isDate(value)) return new Date(value.getTime());
  if (types.isRegExp(value)) return new RegExp(value);
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (types.isTypedArray(value)) return value.slice();
  // One that only looked like a promise would break whoever awaits the event's field.
  return types.isPromise(value) ? {} : (Object.create(Object.getPrototypeOf(value) as object | null) as object);
}
