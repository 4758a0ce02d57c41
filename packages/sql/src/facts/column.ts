import type { Kind } from '../database/stored.js';

/** An argument of a fact that is read from a column. Make one with `column`. */
export class Column<Name extends string = string, Held extends Kind = Kind> {
  readonly name: Name;
  readonly kind: Held;
  /** Its type in the policy. */
  readonly type: string;

  /** @internal */
  constructor(name: Name, kind: Held, type: string) {
    this.name = name;
    this.kind = kind;
    this.type = type;
  }
}

/** Says which column an argument of a fact comes from, and what the policy sees there. */
export const column = {
  text: <Name extends string>(name: Name): Column<Name, 'text'> => new Column(name, 'text', 'String'),

  integer: <Name extends string>(name: Name): Column<Name, 'integer'> => new Column(name, 'integer', 'Integer'),

  boolean: <Name extends string>(name: Name): Column<Name, 'boolean'> => new Column(name, 'boolean', 'Boolean'),

  /** With `const User = column.entity('User', 'integer')`, `User('owner_id')` is the user whose id is in that column. */
  entity:
    <Held extends IdKind>(type: string, idKind: Held) =>
    <Name extends string>(name: Name): Column<Name, Held> =>
      new Column(name, idKind, type),
};

/** How a column holds the ids of a type. */
export type IdKind = 'integer' | 'text' | 'uuid';

export const ID_KINDS: readonly string[] = ['integer', 'text', 'uuid'] satisfies IdKind[];
