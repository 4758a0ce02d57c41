/** A thing that a policy talks about. Two entities are the same when type and id are, case-sensitively. */
export interface Entity {
  readonly type: string;
  readonly id: string;
}

/** What facts and answers hold. An integer is a `bigint` only when a `number` would lose digits. */
export type Value = string | number | bigint | boolean | Entity;

/** A value as callers may give it: also an entity with an integer id, or an instance of a registered class. */
export type ValueInput = Value | object;

/** A name and one to five values, such as `['has_role', ana, 'admin', repo]`. */
export type Fact = readonly [name: string, ...values: Value[]];

/** A fact as callers may give it. */
export type FactInput = readonly [name: string, ...values: ValueInput[]];

/** Selects facts; `null` stands for any value. */
export type FactPattern = readonly [name: string, ...values: (ValueInput | null)[]];

/** Any value of the given types. Primitives have the types `String`, `Integer` and `Boolean`. */
export class Wildcard {
  constructor(readonly types: readonly string[]) {}
}

/** Any value at all. It lists the policy's types for a source's sake, but `not f(x, _)` must see the others too. */
export class AnyValue extends Wildcard {}

/** The name of a value's type in a policy. */
export function typeOf(value: Value): string {
  switch (typeof value) {
    case 'object':
      return value.type;
    case 'string':
      return 'String';
    case 'boolean':
      return 'Boolean';
    default:
      return 'Integer';
  }
}
