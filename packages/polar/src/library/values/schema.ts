import { quote } from '../../errors/diagnostic.js';
import { ConfigurationError } from '../../errors/portcullis-error.js';
import type { Class } from '../../facts/value-reader.js';
import type { Span } from '../../syntax/source.js';

/** A class that can be instantiated, whatever its constructor takes. */
export type Constructor<Instance = unknown> = new (...args: never[]) => Instance;

/** Recognises values that have no class of their own, such as the plain objects of an ORM. */
export type InstanceCheck = (value: unknown) => boolean;

/** A field that refers to other records: those of `otherType` whose `otherField` equals this one's `myField`. */
export class Relation {
  constructor(
    readonly kind: 'one' | 'many',
    readonly otherType: string,
    readonly myField: string,
    readonly otherField: string,
  ) {}
}

export type Fields = Readonly<Record<string, FieldType>> | ReadonlyMap<string, FieldType>;

/** `BigInt` has no constructor, and so is no `Class`. */
export type FieldType = Class | BigIntConstructor | Relation;

/** A class with the fields that it was registered with. Adapters see it, under `oso`'s names. */
export interface RecordType {
  readonly name: string;
  readonly cls: Constructor;
  readonly fields: Map<string, FieldType>;
  readonly isaCheck: InstanceCheck;
}

/** What is known of the application's records, and the way to fetch them. */
export class Schema {
  /** Each under its name and under its class. */
  readonly types = new Map<string | Class, RecordType>();
  /** For each field name, the types in which it is a relation. */
  readonly owners = new Map<string, RecordType[]>();
  /** Finds the records that a relation leads to from this value of its `myField`. */
  fetch: ((relation: Relation, value: unknown, span: Span) => Promise<readonly unknown[]>) | undefined = undefined;

  add(name: string, cls: Class, fields: Map<string, FieldType>, isaCheck: InstanceCheck | undefined): void {
    const type = {
      name,
      cls: cls as Constructor,
      fields,
      isaCheck: isaCheck ?? ((value: unknown): boolean => value instanceof cls),
    };
    this.types.set(name, type).set(cls, type);
    for (const [field, each] of fields) {
      if (each instanceof Relation) this.owners.set(field, [...(this.owners.get(field) ?? []), type]);
    }
  }

  /** An instance of the class itself always follows its relation; any other instance, only if it lacks the field. */
  relationOf(record: object, field: string): Relation | undefined {
    const owners = this.owners.get(field);
    const owner =
      owners?.find(({ cls }) => cls.prototype === Object.getPrototypeOf(record)) ??
      owners?.find(({ isaCheck }) => !(field in record) && isaCheck(record));
    return owner?.fields.get(field) as Relation | undefined;
  }
}

export function fieldsOf(className: string, given: Fields): Map<string, FieldType> {
  const fields = new Map<string, FieldType>(given instanceof Map ? given : Object.entries(given));
  for (const [name, type] of fields) {
    if (typeof type === 'function' || isWellFormed(type)) continue;
    const expected = "a class, or a `new Relation('one' | 'many', otherType, myField, otherField)` from this package";
    throw new ConfigurationError(`The field ${quote(`${className}.${name}`)} must be ${expected}`);
  }
  return fields;
}

function isWellFormed(relation: unknown): boolean {
  if (!(relation instanceof Relation)) return false;
  const { kind, otherType, myField, otherField } = relation;
  return ['one', 'many'].includes(kind) && [otherType, myField, otherField].every((name) => typeof name === 'string');
}
