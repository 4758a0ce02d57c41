import { abandon, isPromiseLike } from '../../../polar/src/index.js';
import type { Body } from '../rules/call.js';
import { ASYNC_ITERABLES, type StreamKind } from '../rules/streams.js';
import type { Framework } from './framework.js';
import type { Key } from './prototypes.js';

/** How a method's callers get its outcome, and so also a denial. A handler's may be given a value or a promise. */
export type Delivery = 'value' | 'value or promise' | 'promise' | StreamKind;

/** `bodies` are versions of the method, outermost first: another decorator's wrapper may hide that it is async. */
export function deliveryOf(
  bodies: readonly Body[],
  { writtenIn, key, framework }: { readonly writtenIn: object; readonly key: Key; readonly framework: Framework },
): Delivery {
  const form = bodies.map((body) => Reflect.get(body, Symbol.toStringTag) as unknown).find(Boolean);
  const declared = framework.declaredResult(writtenIn, key);
  const isHandler = framework.isHandler(writtenIn, key);
  // First, because some compilers record `Promise` as the result of an async generator.
  if (form === 'AsyncGeneratorFunction') return isHandler ? 'value or promise' : ASYNC_ITERABLES;
  if (form === 'AsyncFunction' || isPromiseLike(declared)) return 'promise';
  if (framework.stream.is(declared)) return framework.stream;
  return isHandler ? 'value or promise' : 'value';
}

/** Hands over what `work` returns or throws, in the form that the method's callers expect. */
export function deliver(delivery: 'promise' | StreamKind, work: () => unknown): unknown {
  let outcome: unknown;
  try {
    outcome = work();
  } catch (error) {
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- passed on as it was thrown
    outcome = Promise.reject(error);
  }
  if (delivery === 'promise') return isPromiseLike(outcome) ? outcome : Promise.resolve(outcome);
  if (delivery.is(outcome)) return outcome;
  const pending = Promise.resolve(outcome);
  // A stream's error is for whoever reads it, and nobody may.
  abandon(pending);
  return delivery.from(pending);
}
