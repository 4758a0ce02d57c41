import { andThen, type Awaitable } from '../../awaitable.js';
import type { CloudPolicy } from '../../cloud/policy/cloud-policy.js';
import { showFact } from '../../cloud/show-value.js';
import { matches } from '../../facts/checked-source.js';
import type { Fact } from '../../facts/fact.js';
import { logFact, logLookup } from '../logged-values.js';
import type { Incompleteness, Snapshot } from '../record.js';
import { showLookup, united, type Lookup } from './lookup.js';
import { widened } from './neighbourhood.js';
import { MOST_FACTS, type Found, type Reading } from './reading.js';

const MOST_LOOKUPS = 200;
/** A wider lookup is a luxury, and must leave room for those that the decision needs. */
const MOST_FACTS_OF_A_WIDER_LOOKUP = 50;

/** A source that builds one snapshot from what it is asked. A lookup goes in with all its facts, or not at all. */
export class Recorder {
  incomplete: Incompleteness | undefined;
  private readonly lookups = new Map<string, Lookup>();
  private readonly facts = new Map<string, Fact>();

  constructor(
    private readonly reading: Reading,
    private readonly policy: CloudPolicy,
  ) {}

  get snapshot(): Snapshot {
    return { lookups: united(this.lookups.values()).map(logLookup), facts: Array.from(this.facts.values(), logFact) };
  }

  find(name: string, args: Lookup['args']): Awaitable<readonly Fact[]> {
    const exact = { name, args };
    return andThen(this.take(widened(exact, this.policy), MOST_FACTS_OF_A_WIDER_LOOKUP), (wide) => {
      if (typeof wide !== 'string') return wide.filter((fact) => matches(fact, name, args));
      return andThen(this.take(exact, MOST_FACTS), (found) => {
        if (typeof found !== 'string') return found;
        this.incomplete ??= found;
        return [];
      });
    });
  }

  private take(lookup: Lookup, most: number): Awaitable<readonly Fact[] | Incompleteness> {
    const key = showLookup(lookup);
    const hasRoom = (): boolean => this.lookups.has(key) || this.lookups.size < MOST_LOOKUPS;
    if (!hasRoom()) return 'oversized';
    return andThen<Found, readonly Fact[] | Incompleteness>(this.reading.find(lookup, key), (found) => {
      if (!found) return 'unfinished';
      if (this.lookups.has(key)) return found;
      if (!hasRoom() || found.length > Math.min(most, MOST_FACTS - this.facts.size)) return 'oversized';
      this.lookups.set(key, lookup);
      for (const fact of found) this.facts.set(showFact(fact), fact);
      return found;
    });
  }
}
