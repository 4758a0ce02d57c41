/** The value at `path`, in an object whose shape belongs to a library or to a client. */
export function valueAt(holder: unknown, ...path: string[]): unknown {
  return path.reduce((value, key) => (isObject(value) ? (Reflect.get(value, key) as unknown) : undefined), holder);
}

export function textAt(holder: unknown, ...path: string[]): string | undefined {
  const value = valueAt(holder, ...path);
  if (Buffer.isBuffer(value)) return value.toString('latin1');
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** What the method `name` returns, if `holder` has it. */
export function ask(holder: unknown, name: string, ...args: unknown[]): unknown {
  const method = valueAt(holder, name);
  return typeof method === 'function' ? Reflect.apply(method, holder, args) : undefined;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
