import { AnyValue, typeOf, Wildcard, type Value } from './fact.js';

/** One bit for each type number. */
export type TypeSet = bigint;

export const PRIMITIVES: readonly string[] = ['String', 'Integer', 'Boolean'];
export const STRING = 0;
export const INTEGER = 1;
export const BOOLEAN = 2;
/** Stands for every type that the policy never names. */
export const UNKNOWN = 3;

export function only(type: number): TypeSet {
  return 1n << BigInt(type);
}

export function includes(types: TypeSet, type: number): boolean {
  return (types & only(type)) !== 0n;
}

/** Numbers the exact types of a policy, so that sets of them are cheap. */
export class TypeTable {
  readonly names: readonly string[];
  readonly any: TypeSet;
  private readonly numbers: ReadonlyMap<string, number>;
  private readonly subtypes = new Map<string, TypeSet>();

  /** Takes each entity type with the names of all the types that it fits. */
  constructor(entityTypes: ReadonlyMap<string, Iterable<string>>) {
    this.names = [...PRIMITIVES, '', ...entityTypes.keys()];
    this.any = only(this.names.length) - 1n;
    this.numbers = new Map(this.names.map((name, type) => [name, type]));
    this.names.forEach((name, type) => {
      for (const fit of entityTypes.get(name) ?? [name]) this.subtypes.set(fit, this.fitting(fit) | only(type));
    });
  }

  numberOf(name: string): number {
    return this.numbers.get(name) ?? UNKNOWN;
  }

  of(value: Value): number {
    return typeof value === 'string' ? STRING : this.numberOf(typeOf(value));
  }

  /** The type of that name and all that extend it. */
  fitting(name: string): TypeSet {
    return this.subtypes.get(name) ?? 0n;
  }

  namesIn(types: TypeSet): string[] {
    return this.names.filter((_, type) => type !== UNKNOWN && includes(types, type));
  }

  /** What to ask a source for. */
  wildcardFor(types: TypeSet): Wildcard {
    return new (types === this.any ? AnyValue : Wildcard)(this.namesIn(types));
  }

  /** As a policy would write the set, or `_` for any type. */
  describe(types: TypeSet): string {
    if (types === this.any) return '_';
    const name = [...this.names, 'Actor', 'Resource'].find((each) => this.fitting(each) === types);
    return name ?? this.namesIn(types).join(' | ');
  }
}
