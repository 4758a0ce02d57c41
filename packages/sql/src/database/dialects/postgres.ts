import type { IndexType } from '../check-column.js';
import { join, sql, type Sql } from '../sql.js';
import { INTEGER_PATTERN, UUID_PATTERN, type Kind } from '../stored.js';
import type { Dialect, Key } from './dialect.js';

const TYPES: Readonly<Record<Kind, string>> = { integer: 'bigint', text: 'text', uuid: 'uuid', boolean: 'boolean' };

const COLUMN_TYPES: Readonly<Record<Kind, RegExp>> = {
  integer: /^int[248]$/,
  text: /^(text|varchar|bpchar|citext|enum)$/,
  uuid: /^uuid$/,
  boolean: /^bool$/,
};

const cast = (value: Sql, kind: Kind): Sql => sql`cast(${value} as ${[TYPES[kind]]})`;

export const postgres: Dialect = {
  name: 'postgres',
  parameter: cast,
  valueOf: (column, kind) => (kind === 'text' ? sql`(${cast(column, kind)} collate "default")` : cast(column, kind)),
  // Free for text and varchar; it makes citext exact, and lets an enum meet a label that it lacks.
  indexed: (column, kind) => (kind === 'text' ? cast(column, kind) : column),
  looseMatch: ({ column, indexType }, value) => indexType && sql`${column} = ${forIndex(value, indexType)}`,
  toText: (value) => cast(value, 'text'),
  fromText(text, kind) {
    if (kind === 'uuid') return sql`case when ${text} ~ '${[UUID_PATTERN]}' then ${safely(text, kind)} end`;
    if (kind !== 'integer') return sql`(${text} = 'true')`;
    const fits = sql`cast(concat(${text}) as numeric) between -9223372036854775808 and 9223372036854775807`;
    return sql`case when ${text} ~ '${[INTEGER_PATTERN]}' then case when ${fits} then ${safely(text, kind)} end end`;
  },
  result: (text) => text,
  wholeResult: (text) => text,
  readWhole: (result) => result,
  holdsNul: false,
  ordered: (value, kind) =>
    kind === 'text' ? sql`(${value} collate "C")` : kind === 'boolean' ? sql`cast(${value} as int)` : value,
  nothing: (kind) => cast(['null'], kind),
  list(json, kinds) {
    const columns = kinds.map((kind, i) => sql`${cast([`item ->> ${i}`], kind)} as "c${[String(i)]}"`);
    return sql`(select ${join(columns)} from jsonb_array_elements(cast(cast(${json} as text) as jsonb)) as item)`;
  },
  joiner: ', ',
  recursesOnce: true,
  mostDepth: Infinity,
  mostReads: 20_000,
  noTable: [],
  isAmong: (key, union) =>
    isPlain(key) ? sql`${key.indexed} in (${union})` : isAmongTwice(key, sql`(${union}) as portcullis_set`),
  // The planner guesses a recursion's size a hundredfold too high, and would then read whole tables to join them to it.
  isAmongFew: (key, union) =>
    isPlain(key)
      ? sql`${key.indexed} = any (array(${union}))`
      : isAmongTwice(key, sql`unnest(array(${union})) as value`),
  // The planner does not merge a subquery that has an OFFSET into the query around it.
  exists: (select) => sql`exists (${select} offset 0)`,
  lookup: (select) => sql`lateral (${select} offset 0)`,
  hashesOnlySets: true,
  describe: (column, from) => sql`
    with recursive portcullis_types as (
      select * from pg_catalog.pg_type where oid = pg_typeof((select ${column} from ${from} limit 0))
      union all
      select base.* from portcullis_types own join pg_catalog.pg_type base on base.oid = own.typbasetype)
    select
      case when not collisdeterministic then 'text with a nondeterministic collation'
        when typtype = 'e' then 'enum' else cast(typname as text) end as "found",
      case when typname in ('citext', 'bpchar') or typname in ('text', 'varchar') and collname <> 'default'
        then format_type(base.oid, -1) end as "type",
      cast(cast(own.oid as regcollation) as text) as "collation"
    from portcullis_types base, pg_catalog.pg_collation own
    where typbasetype = 0
      and own.oid = cast(pg_collation_for(cast((select ${column} from ${from} limit 0) as text)) as regcollation)`,
  suits: (found, kind) => COLUMN_TYPES[kind].test(found),
  onDuplicate: sql`on conflict do nothing`,
};

function forIndex(value: Sql, { type, collation }: IndexType): Sql {
  return sql`(cast(${value} as ${[type]}) collate ${[collation]})`;
}

/** Whether one comparison is both exact and indexed. The application's own column may have a collation that ignores case. */
function isPlain({ kind, indexType, isOuter }: Key): boolean {
  return kind !== 'text' || (!isOuter && !indexType);
}

/** Once for the index, and once exactly. */
function isAmongTwice({ column, indexed, value, indexType }: Key, set: Sql): Sql {
  const [left, right] = indexType ? [column, forIndex(['value'], indexType)] : [indexed, ['value']];
  return sql`(${left}, ${value}) in (select ${right}, value from ${set})`;
}

/** The planner does not fold `concat`, so it cannot try the cast on a parameter that the test would turn away. */
function safely(text: Sql, kind: Kind): Sql {
  return cast(sql`concat(${text})`, kind);
}
