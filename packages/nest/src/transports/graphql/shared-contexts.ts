import type { DiscoveryService } from '@nestjs/core';
import { prototypeOf } from '../../../../authorization/src/index.js';
import { extend } from '../../pipeline/nest-hooks.js';
import { isObject, valueAt } from '../foreign-objects.js';

const ASSIGN_REQUEST = 'assignReqProperty';

/**
 * The drivers for Nest 11 put `req` on a context only if it has none. Given one object for all operations, as in
 * `context: { db }`, they leave the first request there for good, and everybody would be taken for its caller.
 */
export function separateSharedContexts(discovery: DiscoveryService): void {
  const instances = new Set(discovery.getProviders().map(({ instance }): unknown => instance));
  for (const driver of instances) {
    if (ASSIGN_REQUEST in (prototypeOf(driver) ?? {})) separateContextsOf(driver as object);
  }
}

function separateContextsOf(driver: object): void {
  const assigned = new WeakSet<object>();
  extend(driver, ASSIGN_REQUEST, (_, proceed, [context, req]) => {
    if (!isObject(context)) return proceed();
    if (assigned.has(context))
      return Object.assign(Object.create(prototypeOf(context) ?? null) as object, context, { req });
    if (!isObject(valueAt(context, 'req'))) assigned.add(context);
    return proceed();
  });
}
