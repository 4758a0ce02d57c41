import { ConfigurationError, didYouMean, isPromiseLike } from '../../../polar/src/index.js';
import { currentScope, type Scope } from '../identity/security-context.js';
import { detachedCopy } from './detached-copy.js';
import { EVENT_TYPES, type EventDetails, type EventType, type SecurityEventMap } from './event-types.js';

interface Subscription {
  readonly listener: (event: never) => unknown;
  /** A listener that calls a guarded method would otherwise hear of it, and call it again, without end. */
  running: boolean;
}

type Subscriptions = Record<EventType, readonly Subscription[]>;

/** One application's security events. Listeners get copies and their failures are only logged, so they decide nothing. */
export class SecurityEvents {
  // Each list is replaced, never changed, so that listeners may come and go during an event.
  readonly #subscriptions = Object.fromEntries(EVENT_TYPES.map((type) => [type, []])) as unknown as Subscriptions;
  readonly #onListenerError: (error: unknown) => void;

  /** @internal Inject it in Nest, or take `security.events` in Express. */
  constructor(onListenerError: (error: unknown) => void = console.error) {
    this.#onListenerError = onListenerError;
  }

  /** Calls `listener` with each event of one type, and never waits for it. Returns a function that stops listening. */
  on<Type extends EventType>(type: Type, listener: (event: SecurityEventMap[Type]) => unknown): () => void {
    if (!EVENT_TYPES.includes(type)) {
      const hint = didYouMean(String(type), EVENT_TYPES) ?? `the events are ${EVENT_TYPES.join(', ')}`;
      throw new ConfigurationError(`There is no event \`${String(type)}\`; ${hint}`);
    }
    if (typeof listener !== 'function') throw new ConfigurationError('A listener must be a function');
    const subscription = { listener, running: false };
    const all = this.#subscriptions;
    all[type] = [...all[type], subscription];
    return () => void (all[type] = all[type].filter((other) => other !== subscription));
  }

  /** @internal Lets a busy path skip gathering the details. */
  isHeard(type: EventType): boolean {
    return this.#subscriptions[type].length > 0;
  }

  /** @internal Never throws. `scope` is for a publisher that has not entered one. */
  publish<Type extends EventType>(type: Type, details: EventDetails<Type>, scope?: Pick<Scope, 'clientAddress'>): void {
    if (!this.isHeard(type)) return;
    this.#contain(() => {
      const time = Date.now();
      const clientAddress = (scope ?? currentScope())?.clientAddress?.();
      for (const subscription of this.#subscriptions[type]) {
        if (subscription.running) continue;
        const event = withCopies({ type, time: new Date(time), clientAddress }, details);
        subscription.running = true;
        this.#contain(() => subscription.listener(event as never));
        subscription.running = false;
      }
    });
  }

  #contain(work: () => unknown): void {
    try {
      const outcome = work();
      if (isPromiseLike(outcome)) Promise.resolve(outcome).catch((error: unknown) => this.report(error));
    } catch (error) {
      this.report(error);
    }
  }

  /** @internal Logs a failure that no caller is waiting to hear of. Never throws. */
  report(error: unknown): void {
    try {
      this.#onListenerError(error);
    } catch {
      // The logger has failed too, and there is nowhere left to say so.
    }
  }
}

/** An object is copied when it is first read, since most listeners never read the large ones. */
function withCopies(event: object, details: object): object {
  for (const [key, value] of Object.entries(details) as [string, unknown][]) {
    let copy: unknown;
    const field =
      typeof value === 'object' && value !== null ? { get: () => (copy ??= detachedCopy(value)) } : { value };
    Object.defineProperty(event, key, { enumerable: true, ...field });
  }
  return Object.freeze(event);
}
