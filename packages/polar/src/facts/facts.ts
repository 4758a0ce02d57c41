import type { Awaitable } from '../awaitable.js';
import { RequestError } from '../errors/request-error.js';
import type { FactChange, FactSource, FactStore } from './fact-source.js';
import { AnyValue, type Fact, type FactInput, type FactPattern, type Value, type Wildcard } from './fact.js';
import { partsOf, refuse, type ValueReader } from './value-reader.js';

/** Collects the changes of one atomic batch. */
export interface FactBatch<Input = FactInput, Pattern = FactPattern> {
  insert(facts: readonly Input[] | Input): void;
  delete(patterns: readonly Pattern[] | Pattern): void;
}

/** The facts of an engine. Each method takes a list, or a single fact or pattern. */
export interface Facts<Input = FactInput, Pattern = FactPattern> {
  /** Stores all of the facts or, if the policy cannot use one of them, none. */
  insert(facts: readonly Input[] | Input): Promise<void>;
  /** Removes the facts that fit; `null` stands for any value. */
  delete(patterns: readonly Pattern[] | Pattern): Promise<void>;
  /** The stored facts that fit. Rules play no part: `query` asks those. */
  get(patterns: readonly Pattern[] | Pattern): Promise<Fact[]>;
  /** Makes the changes in order once `collect` has finished: all of them or, if anything throws, none. */
  batch(collect: (batch: FactBatch<Input, Pattern>) => Awaitable<void>): Promise<void>;
}

/** What a policy says about facts. */
export interface FactRules {
  readonly typeNames: readonly string[];
  /** Throws unless the policy can use a fact like this. */
  require(name: string, args: readonly (Value | Wildcard)[]): void;
}

export class CheckedFacts implements Facts {
  private readonly anything: Wildcard;

  constructor(
    private readonly store: FactSource & Partial<FactStore>,
    private readonly values: ValueReader,
    private readonly rules: FactRules,
  ) {
    this.anything = new AnyValue(rules.typeNames);
  }

  async insert(facts: readonly FactInput[] | FactInput): Promise<void> {
    await this.apply(this.insertions(facts));
  }

  async delete(patterns: readonly FactPattern[] | FactPattern): Promise<void> {
    await this.apply(this.deletions(patterns));
  }

  async get(patterns: readonly FactPattern[] | FactPattern): Promise<Fact[]> {
    const selections = listOf(patterns).map((pattern) => this.readPattern(pattern));
    const found = await Promise.all(selections.map(async ({ name, args }) => [...(await this.store.find(name, args))]));
    if (found.length === 1) return found[0]!;
    return [...new Map(found.flat().map((fact) => [identityOf(fact), fact])).values()];
  }

  async batch(collect: (batch: FactBatch) => Awaitable<void>): Promise<void> {
    if (typeof collect !== 'function') refuse('A batch', 'a function, such as (batch) => batch.insert(facts)', collect);
    const changes: FactChange[][] = [];
    let isOpen = true;
    const add = (some: FactChange[]): void => {
      if (!isOpen) throw new RequestError('invalid_value', 'This batch has ended; await its work inside `batch`');
      changes.push(some);
    };
    try {
      await collect({ insert: (facts) => add(this.insertions(facts)), delete: (each) => add(this.deletions(each)) });
    } finally {
      isOpen = false;
    }
    await this.apply(changes.flat());
  }

  /** Checks facts for the store or for one query. */
  read(facts: unknown): Fact[] {
    return listOf(facts).map((input) => {
      const fact = this.values.readFact(input);
      this.rules.require(fact[0], fact.slice(1));
      return fact;
    });
  }

  private insertions(facts: unknown): FactChange[] {
    return this.read(facts).map((fact) => ({ kind: 'insert', fact }));
  }

  private deletions(patterns: unknown): FactChange[] {
    return listOf(patterns).map((pattern) => {
      const { name, args } = this.readPattern(pattern);
      // A misspelt revocation that removed nothing would leave the access standing.
      this.rules.require(name, args);
      return { kind: 'delete', name, args };
    });
  }

  private readPattern(pattern: unknown): { name: string; args: (Value | Wildcard)[] } {
    const [name, ...values] = partsOf(pattern);
    return {
      name,
      args: values.map((each) => (each === null ? this.anything : this.values.read(each, 'A value of a fact'))),
    };
  }

  private apply(changes: readonly FactChange[]): Awaitable<void> {
    if (this.store.apply) return this.store.apply(changes);
    throw new RequestError('read_only_facts', "This engine's fact source is read-only: change the data that it reads");
  }
}

function listOf(input: unknown): unknown[] {
  if (!Array.isArray(input)) refuse('Facts', 'an array', input);
  return typeof input[0] === 'string' ? [input] : Array.from(input);
}

function identityOf(fact: Fact): string {
  return JSON.stringify(fact, (_, value: unknown) => (typeof value === 'bigint' ? [String(value)] : value));
}
