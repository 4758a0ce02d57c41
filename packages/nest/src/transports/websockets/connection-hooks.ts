import type { ExecutionContext } from '@nestjs/common';
import { SecurityContext } from '../../../../authentication/src/index.js';
import { abandon } from '../../../../polar/src/index.js';
import { isSecurityFailure, refusalOf, toHttpException } from '../../errors/to-http-exception.js';
import { disconnect, hangUp } from './websocket-transport.js';

/** The `handleConnection` of request-scoped gateways. Nest calls it out of our reach, so only a filter sees it fail. */
export const scopedConnectionHooks = new WeakSet<object>();

/** Those that Nest has built exception filters for. Nest 12 does so when a connection hook first fails; 11 never does. */
export const filteredHandlers = new WeakSet<object>();

/** Nest leaves the client connected when a hook fails, though it may be its rule that could not be decided. */
export function hangUpOnFailure(hook: () => unknown, context: ExecutionContext): Promise<void> {
  const run = async (): Promise<void> => {
    try {
      await hook();
    } catch (error) {
      fail(error, context);
    }
  };
  const outcome = run();
  // Nest 11 ignores the outcome, and an unhandled rejection would end the process.
  abandon(outcome);
  return outcome;
}

function fail(error: unknown, context: ExecutionContext): void {
  const client: unknown = context.getArgByIndex(0);
  if (isSecurityFailure(error)) {
    const { authentication } = SecurityContext;
    return hangUp(client, refusalOf(toHttpException(error, context, { authentication })));
  }
  // Once any exception filters have had their say.
  setImmediate(() =>
    filteredHandlers.has(context.getHandler()) ? disconnect(client) : hangUp(client, refusalOf(error)),
  );
  throw error;
}
