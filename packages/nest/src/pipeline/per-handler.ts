import type { ExecutionContext } from '@nestjs/common';

/** Remembers what `find` says of each handler of each class. */
export function perHandler<Found extends object | null>(
  find: (context: ExecutionContext) => Found,
): (context: ExecutionContext) => Found {
  const byClass = new WeakMap<object, WeakMap<object, Found>>();
  return (context) => {
    const type = context.getClass();
    const handler = context.getHandler();
    let byHandler = byClass.get(type);
    if (!byHandler) byClass.set(type, (byHandler = new WeakMap()));
    let found = byHandler.get(handler);
    if (found === undefined) byHandler.set(handler, (found = find(context)));
    return found;
  };
}
