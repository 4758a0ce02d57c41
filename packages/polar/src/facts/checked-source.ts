import { isPromiseLike, type Awaitable } from '../awaitable.js';
import { PortcullisError, StoreUnavailableError } from '../errors/portcullis-error.js';
import type { FactChange, FactSource, FactStore } from './fact-source.js';
import { AnyValue, typeOf, Wildcard, type Fact, type Value } from './fact.js';
import { refuse, type ValueReader } from './value-reader.js';

/** An application's source, trusted for no more than it must be: what it returns is checked, and failures are typed. */
export class CheckedSource implements FactSource {
  readonly apply: FactStore['apply'] | undefined;

  constructor(
    private readonly source: FactSource,
    private readonly values: ValueReader,
  ) {
    if (isStore(source))
      this.apply = (changes: readonly FactChange[]) =>
        guarded(
          () => source.apply(changes),
          () => {},
        );
  }

  find(name: string, args: readonly (Value | Wildcard)[]): Awaitable<Fact[]> {
    return guarded(
      () => this.source.find(name, args),
      (found) => {
        if (typeof found?.[Symbol.iterator] !== 'function')
          refuse('What a fact source finds', 'a list of facts', found);
        return Array.from(found, (fact) => this.values.readFact(fact)).filter((fact) => matches(fact, name, args));
      },
    );
  }
}

/** A database may compare more loosely than a policy does, for example without regard to case. */
export function matches(fact: Fact, name: string, args: readonly (Value | Wildcard)[]): boolean {
  if (fact[0] !== name || fact.length !== args.length + 1) return false;
  return args.every((arg, column) => {
    const value = fact[column + 1] as Value;
    if (arg instanceof Wildcard) return arg instanceof AnyValue || arg.types.includes(typeOf(value));
    return typeof arg === 'object' && typeof value === 'object'
      ? arg.type === value.type && arg.id === value.id
      : arg === value;
  });
}

function isStore(source: FactSource & Partial<FactStore>): source is FactStore {
  return typeof source.apply === 'function';
}

function guarded<Raw, Result>(ask: () => Awaitable<Raw>, read: (raw: Raw) => Result): Awaitable<Result> {
  try {
    const raw = ask();
    return isPromiseLike(raw) ? Promise.resolve(raw).then(read).catch(outage) : read(raw);
  } catch (error) {
    return outage(error);
  }
}

function outage(cause: unknown): never {
  throw cause instanceof PortcullisError ? cause : new StoreUnavailableError('fact source', { cause });
}
