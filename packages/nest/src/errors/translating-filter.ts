import type { ArgumentsHost, HttpException } from '@nestjs/common';
import { BaseExceptionFilter, type HttpAdapterHost } from '@nestjs/core';
import { throwError } from 'rxjs';
import { logger } from '../module/logger.js';
import { PATTERN_HANDLER_METADATA } from '../pipeline/metadata-keys.js';
import { microserviceError } from '../transports/microservices/microservice-transport.js';
import { nodeResponseOf } from '../transports/transport-of.js';
import { filteredHandlers, scopedConnectionHooks } from '../transports/websockets/connection-hooks.js';
import { disconnect, sendRefusal } from '../transports/websockets/websocket-transport.js';
import { isSecurityFailure, refusalOf, toHttpException } from './to-http-exception.js';

/** An exception filter, as Nest holds it for one handler. */
export interface BoundFilter {
  readonly exceptionMetatypes: readonly (abstract new (...args: never[]) => unknown)[];
  readonly func: (exception: unknown, host: ArgumentsHost) => unknown;
}

/** Nest picks a filter with `instanceof`, which by itself cannot look into a cause chain. */
class SecurityFailure {
  static [Symbol.hasInstance](error: unknown): boolean {
    return isSecurityFailure(error);
  }
}

const EVENT_HANDLER = 2;

/** Takes a security error before `others` can, wherever it was thrown, and gives them an `HttpException` in its place. */
export function translatingFilter(others: readonly BoundFilter[], handler: object, http: HttpAdapterHost): BoundFilter {
  filteredHandlers.add(handler);
  // Any failure of such a hook ends the connection, so this filter must see them all.
  const decidesConnection = scopedConnectionHooks.has(handler);
  return {
    exceptionMetatypes: decidesConnection ? [] : [SecurityFailure],
    func(error, host) {
      const exception = toHttpException(error, host) as HttpException;
      const filter = others.findLast(
        ({ exceptionMetatypes: types }) => types.length === 0 || types.some((type) => exception instanceof type),
      );
      try {
        return filter ? filter.func(exception, host) : answer(exception, host, handler, http);
      } finally {
        if (decidesConnection) disconnect(host.getArgByIndex(0));
      }
    },
  };
}

function answer(exception: HttpException, host: ArgumentsHost, handler: object, http: HttpAdapterHost): unknown {
  if (nodeResponseOf(host)) return new BaseExceptionFilter(http.httpAdapter).catch(exception, host);
  switch (host.getType()) {
    case 'ws':
      return sendRefusal(host.getArgByIndex(0), refusalOf(exception));
    case 'rpc':
      // Nobody waits for the answer to an event, so it would vanish.
      if (Reflect.getMetadata(PATTERN_HANDLER_METADATA, handler) === EVENT_HANDLER) {
        logger.warn(`An event for ${String(Reflect.get(handler, 'name'))}() was refused: ${exception.message}`);
      }
      return throwError(() => microserviceError(refusalOf(exception), host.getArgs()));
    default:
      throw exception;
  }
}
