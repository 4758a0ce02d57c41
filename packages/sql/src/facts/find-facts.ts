import { typeOf, Wildcard, type Fact, type Value } from '../../../polar/src/index.js';
import type { Dialect } from '../database/dialects/dialect.js';
import type { Reader } from '../database/reader.js';
import { join } from '../database/sql.js';
import { isStorable, textOf, valueOf } from '../database/stored.js';
import { and } from '../query/logic.js';
import { columnOf, scanOf, type Select } from '../query/query.js';
import { Renderer } from '../query/renderer.js';
import { constantOf, type Relation, type Wanted } from '../translate/catalog.js';

type Pattern = readonly (Value | Wildcard)[];

export function wantedBy(pattern: Pattern): Wanted[] {
  return pattern.map((arg) =>
    arg instanceof Wildcard ? { types: arg.types } : { types: [typeOf(arg)], text: textOf(arg) },
  );
}

/** Whether a row of the application's can fit. One that does must be found, since it may deny through `not`. */
export function canBeHeld(pattern: Pattern, { holdsNul }: Dialect): boolean {
  const isHeld = (text: string): boolean => isStorable(holdsNul ? text.replaceAll('\0', ' ') : text);
  return pattern.every((arg) => arg instanceof Wildcard || isHeld(textOf(arg)));
}

/** The facts of these relations that fit a pattern, in one query. */
export async function findIn(
  relations: readonly Relation[],
  name: string,
  pattern: Pattern,
  reader: Reader,
): Promise<Fact[]> {
  const renderer = new Renderer(reader.dialect);
  const selects = relations.map((relation) => selectOf(relation, pattern));
  const rows = await reader.rows(
    renderer.union(selects, (select) =>
      join([
        [`${selects.indexOf(select)} as relation`],
        ...select.outputs.map((output, i) => renderer.result(output, `c${i}`)),
      ]),
    ),
  );
  return rows.map((row) => [
    name,
    ...relations[Number(row.relation)]!.args.map(({ type }, i) =>
      valueOf(type, reader.dialect.readWhole(row[`c${i}`] as string)),
    ),
  ]);
}

function selectOf({ source, args }: Relation, pattern: Pattern): Select {
  const links = args.flatMap((arg, i) => {
    const given = pattern[i]!;
    if (arg.is !== 'stored' || given instanceof Wildcard) return [];
    return { ...arg, to: constantOf(given, { kindOf: () => arg.kind }) };
  });
  const scan = scanOf(source, links, true);
  const outputs = args.map((arg) => (arg.is === 'stored' ? columnOf(scan, arg.column, arg) : arg));
  const columns = outputs.filter(({ is }) => is === 'column');
  return { scans: [scan], where: and(...columns.map((operand) => ({ is: 'present' as const, operand }))), outputs };
}
