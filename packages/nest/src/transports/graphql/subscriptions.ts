import type { ExecutionContext } from '@nestjs/common';
import { runInScope } from '../../../../authentication/src/index.js';
import type { Call } from '../../authentication/call.js';
import type { Gate } from '../../authentication/gate.js';
import { toHttpException } from '../../errors/to-http-exception.js';
import { isObject } from '../foreign-objects.js';

/** Reads a subscription's events as its subscriber, and ends it at the first one after their token stops working. */
export function readAs(stream: unknown, call: Call, gate: Gate, context: ExecutionContext): unknown {
  if (!isObject(stream) || !(Symbol.asyncIterator in stream)) return stream;
  const events = (stream as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  const close = async (): Promise<IteratorResult<unknown>> =>
    (await runInScope(call.scope, () => events.return?.())) ?? { done: true, value: undefined };

  // Not a generator, which could not be closed while it waits for an event.
  const reader: AsyncIterableIterator<unknown> = {
    async next() {
      try {
        const step = await runInScope(call.scope, () => events.next());
        if (!step.done) await gate.confirm(call);
        return step;
      } catch (error) {
        await close();
        throw toHttpException(error, context, call.caller);
      }
    },
    return: close,
    [Symbol.asyncIterator]: () => reader,
  };
  return reader;
}
