import { ConfigurationError, type Selection } from '../../../polar/src/index.js';
import { checkColumn, type StoredTable } from '../database/check-column.js';
import type { Naming } from '../database/connection.js';
import type { Reader } from '../database/reader.js';
import type { Kind } from '../database/stored.js';

/** A filter compares the first four. A column of any `other` type is read as the driver gives it, and tested only for nil. */
type FieldKind = Kind | 'other';

/** Where the records of one class are. */
export interface TableMapping {
  readonly table: string;
  /** The field that tells its records apart; `id` by default. */
  readonly key?: string;
  /** Each field's kind, with the name of its column if that differs. */
  readonly fields: Readonly<Record<string, FieldKind | { readonly column: string; readonly kind: FieldKind }>>;
}

/** Its names are quoted. */
export interface Table {
  readonly source: StoredTable;
  readonly key: Field & { readonly kind: Kind };
  readonly fields: ReadonlyMap<string, Field>;
}

export interface Field {
  readonly name: string;
  readonly column: string;
  readonly kind: FieldKind;
}

/** The class of each kind's values, and its type in the policy. */
export const KINDS = {
  integer: { cls: Number, type: 'Integer' },
  text: { cls: String, type: 'String' },
  uuid: { cls: String, type: 'String' },
  boolean: { cls: Boolean, type: 'Boolean' },
} as const;

export function tableOf(className: string, mapping: TableMapping, naming: Naming): Table {
  const { table, key: keyName = 'id', fields: given, ...unknown } = Object(mapping) as TableMapping;
  if (typeof table !== 'string' || typeof given !== 'object' || !given || Object.keys(unknown).length > 0) {
    throw mistakeIn(className, 'it must be { table, fields }, and may have a `key`');
  }
  const fields = new Map<string, Field>();
  for (const [name, field] of Object.entries(given)) {
    const { column, kind } = typeof field === 'object' && field ? field : { column: name, kind: field };
    if (typeof column !== 'string' || (kind !== 'other' && !Object.hasOwn(KINDS, kind))) {
      throw mistakeIn(className, `${name} must be integer, text, uuid, boolean or other, or { column, kind }`);
    }
    fields.set(name, { name, column: naming.column(column), kind });
  }
  const key = fields.get(keyName);
  if (!key || key.kind === 'other' || key.kind === 'boolean')
    throw mistakeIn(className, `its key, ${keyName}, must be an integer, text or uuid field`);
  const source: StoredTable = { is: 'table', sql: [naming.table(table)], indexTypes: new Map() };
  return { source, key: { ...key, kind: key.kind }, fields };
}

export async function checkColumns(className: string, { source, fields }: Table, reader: Reader): Promise<void> {
  for (const { column, kind } of fields.values()) {
    const expected = { column, kind: kind === 'other' ? undefined : kind };
    await checkColumn(reader, source, expected, (problem, options) => mistakeIn(className, problem, options));
  }
}

/** The policy is evaluated by the registered classes of the fields, so those must be what the columns hold. */
export function checkClasses(tables: ReadonlyMap<string, Table>, types: Selection['types']): void {
  for (const [className, { fields }] of tables) {
    for (const { name, kind } of fields.values()) {
      const declared = types.get(className)?.fields.get(name);
      if (declared === undefined || kind === 'other' || declared === KINDS[kind].cls) continue;
      throw mistakeIn(className, `${name} is ${kind}, so \`registerClass\` must give it as ${KINDS[kind].cls.name}`);
    }
  }
}

function mistakeIn(className: string, problem: string, options?: ErrorOptions): ConfigurationError {
  return new ConfigurationError(`In the mapping of ${className}, ${problem}`, options);
}
