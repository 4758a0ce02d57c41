import { RequestMethod } from '@nestjs/common';
import { METHOD_METADATA, SSE_METADATA } from '@nestjs/common/constants.js';
import { CACHE_KEY_METADATA } from '../pipeline/metadata-keys.js';
import { valueAt } from '../transports/foreign-objects.js';

// Matched by name, as @nestjs/cache-manager need not be installed.
const CACHE_INTERCEPTOR = 'CacheInterceptor';

/** Whether an interceptor, or its class, is Nest's cache and would store the handler's answers. */
export function caches(interceptor: unknown, handler: object): boolean {
  const type: unknown = typeof interceptor === 'function' ? interceptor : interceptor?.constructor;
  let ancestor = type;
  while (typeof ancestor === 'function' && ancestor.name !== CACHE_INTERCEPTOR) {
    ancestor = Object.getPrototypeOf(ancestor);
  }
  if (typeof ancestor !== 'function') return false;
  // A subclass may cache anything.
  if (ancestor !== type || Reflect.hasMetadata(CACHE_KEY_METADATA, handler)) return true;
  if (Reflect.hasMetadata(SSE_METADATA, handler)) return !skipsEventStreams(ancestor.prototype);
  const verb = Reflect.getMetadata(METHOD_METADATA, handler) as RequestMethod;
  return verb === RequestMethod.GET || verb === RequestMethod.ALL;
}

/** The version for Nest 11 gives the next subscriber the last one's event. Only their source tells the two apart. */
function skipsEventStreams(prototype: unknown): boolean {
  return String(valueAt(prototype, 'intercept')).includes('SSE_METADATA');
}
