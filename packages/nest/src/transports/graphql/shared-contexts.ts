import type { DiscoveryService } from '@nestjs/core';
import { prototypeOf } from '../../../../authorization/src/index.js';
import { extend } from '../../pipeline/nest-hooks.js';
import { isObject, valueAt } from '../foreign-objects.js';

const ASSIGN_REQUEST = 'assignReqProperty';

/**
 * The drivers for Nest 11 put `req` on a context only if it has none. Given one object for all operations, as in
 * `context: { db }`, they leave the first request there for good, and everybody would be taken for its caller.
 * So they get a copy to write to, as those for Nest 12 make for themselves.
 */
export function separateSharedContexts(discovery: DiscoveryService): void {
  const instances = new Set(discovery.getProviders().map(({ instance }): unknown => instance));
  for (const driver of instances) {
    if (!(ASSIGN_REQUEST in (prototypeOf(driver) ?? {}))) continue;
    extend(driver as object, ASSIGN_REQUEST, (_, proceed, [context, req]) =>
      isObject(context) && !isObject(valueAt(context, 'req')) ? proceed([copyOf(context), req]) : proceed(),
    );
  }
}

function copyOf(context: object): object {
  return Object.assign(Object.create(prototypeOf(context) ?? null) as object, context);
}
