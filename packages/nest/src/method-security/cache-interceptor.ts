import { RequestMethod } from '@nestjs/common';
import { METHOD_METADATA, SSE_METADATA } from '@nestjs/common/constants.js';
import { Reflector } from '@nestjs/core';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import { prototypeOf } from '../../../authorization/src/index.js';
import { abandon } from '../../../polar/src/index.js';
import { CACHE_KEY_METADATA } from '../pipeline/metadata-keys.js';
import type { RouteHandler } from '../pipeline/nest-hooks.js';
import { ask } from '../transports/foreign-objects.js';

// Known by its methods: @nestjs/cache-manager need not be installed, and a bundler renames classes.
const CACHE_METHODS = ['intercept', 'trackBy', 'isRequestCacheable'];

/** Whether an interceptor, or its class, is Nest's cache and would store the handler's answers. */
export function caches(interceptor: unknown, handler: object): boolean {
  const prototype: unknown = typeof interceptor === 'function' ? interceptor.prototype : prototypeOf(interceptor);
  if (!isCache(prototype)) return false;
  // A subclass may cache anything.
  if (isCache(prototypeOf(prototype)) || Reflect.hasMetadata(CACHE_KEY_METADATA, handler)) return true;
  if (Reflect.hasMetadata(SSE_METADATA, handler)) return !letsThrough(prototype, handler);
  const verb = Reflect.getMetadata(METHOD_METADATA, handler) as RequestMethod;
  return verb === RequestMethod.GET || verb === RequestMethod.ALL;
}

function isCache(prototype: unknown): prototype is object {
  return typeof prototype === 'object' && prototype !== null && CACHE_METHODS.every((name) => name in prototype);
}

/**
 * The version for Nest 11 gives the next subscriber the last one's event, and no version says which it is. So this
 * tries one that has no cache behind it: it must call the handler at once, without asking for a key.
 */
function letsThrough(prototype: object, handler: object): boolean {
  const steps: string[] = [];
  const cache = Object.assign(Object.create(prototype) as object, {
    reflector: new Reflector(),
    trackBy: () => void steps.push('key'),
  });
  const context = new ExecutionContextHost([], Object, handler as RouteHandler);
  abandon(ask(cache, 'intercept', context, { handle: () => steps.push('handler') }));
  return steps[0] === 'handler';
}
