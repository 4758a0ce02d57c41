import { join, sql, type Sql } from '../sql.js';
import { UUID_PATTERN, type Kind } from '../stored.js';
import type { Dialect, Key } from './dialect.js';

const utf8 = (text: Sql): Sql => sql`convert(${text} using utf8mb4)`;
// Text values are UTF-8 bytes: the usual collations ignore case, accents and trailing spaces. An index still serves.
const bytes = (text: Sql): Sql => sql`cast(${utf8(text)} as binary)`;
const ascii = (text: Sql): Sql => sql`convert(${text} using ascii)`;

function parameter(text: Sql, kind: Kind): Sql {
  if (kind === 'integer') return sql`cast(${text} as signed)`;
  return kind === 'text' ? bytes(text) : kind === 'uuid' ? ascii(text) : sql`(${text} = 'true')`;
}

const LIST_TYPES = {
  integer: 'bigint',
  boolean: 'boolean',
  uuid: 'char(36) character set ascii',
  text: 'longtext character set utf8mb4',
};

// The first rows of a recursive query fix the width of its columns, and later ones would be cut to fit.
const WIDEST = {
  integer: 'cast(-9223372036854775807 as signed)',
  boolean: 'cast(null as signed)',
  uuid: 'cast(null as char(36) character set ascii)',
  text: 'cast(null as binary(1000000))',
};

/** Those in which a column has the same bytes as our text values. */
const CHARACTER_SETS = ['utf8mb4', 'utf8mb3', 'utf8', 'ascii', 'binary'];

/** In any other character set an index would miss rows. An overflow is the one error that quotes words of ours. */
function requireUtf8(column: Sql): Sql {
  const names = CHARACTER_SETS.map((name) => `'${name}'`).join(', ');
  return sql`~0 + if(charset(${column}) in (${[names]}), 0, length('the id column must be utf8mb4')) > 0`;
}

// IN becomes a join only when what it holds is not itself a union. When it does not, its results are remembered by the
// column's collation, unless the exact value is part of the question.
function isAmong({ kind, column, value, isOuter }: Key, union: Sql): Sql {
  const test = sql`(${column}, ${value}) in (select value, value as exact from (${union}) as portcullis_set)`;
  return isOuter && kind === 'text' ? sql`${requireUtf8(column)} and ${test}` : test;
}

/** Finds a column's type by what it makes of a stand-in for NULL, which works for an empty table too. */
function describe(column: Sql, from: Sql, expected: Kind | undefined): Sql {
  const empty = sql`(select ${column} from ${from} limit 0)`;
  const uuid = 'AAAAAAAA-AAAA-4AAA-8AAA-AAAAAAAAAAAA';
  // A float would round this, a decimal add places to it, and a time be quoted.
  const wide = '9007199254740993';
  const nonText =
    expected === 'integer' || expected === 'boolean'
      ? sql`if(json_array(coalesce(${empty}, ${[wide]})) = '[${[wide]}]', 'integers', 'fractions or times')`
      : sql`if(ascii(coalesce(${empty}, '${[uuid]}')) = ascii('a'), 'uuid', 'numbers or times')`;
  return sql`select if(coercibility(${empty}) = 5, ${nonText}, charset(${empty})) as found`;
}

export const mysql: Dialect = {
  name: 'mysql',
  parameter,
  valueOf(column, kind) {
    if (kind === 'text') return sql`cast(${column} as binary)`;
    if (kind === 'uuid') return sql`lower(${ascii(column)})`;
    return kind === 'boolean' ? sql`(${column} <> 0)` : column;
  },
  indexed: (column) => column,
  isTrue: (column) => sql`${column} <> 0`,
  toText(value, kind) {
    if (kind === 'boolean') return bytes(sql`case when ${value} then 'true' else 'false' end`);
    // The sum drops the padding of ZEROFILL.
    return bytes(kind === 'integer' ? sql`${value} + 0` : value);
  },
  fromText(text, kind) {
    const value = parameter(text, kind);
    if (kind === 'uuid')
      return sql`case when ${value} collate ascii_bin regexp '${[UUID_PATTERN]}' and length(${text}) = 36 then ${value} end`;
    return kind === 'integer' ? sql`case when ${bytes(value)} = ${text} then ${value} end` : value;
  },
  result: utf8,
  wholeResult: utf8,
  readWhole: (result) => result,
  holdsNul: true,
  ordered: (value) => value,
  nothing: () => ['null'],
  list(json, kinds) {
    const columns = kinds.map((kind, i) => [`\`c${i}\` ${LIST_TYPES[kind]} path '$[${i}]'`]);
    return sql`json_table(${utf8(json)}, '$[*]' columns (${join(columns)}))`;
  },
  joiner: ', ',
  // MariaDB remembers a subquery's result by the outer column's collation, and would reuse that of 'ana' for 'ANA'.
  whenCorrelatedByText: sql`rand() < 2`,
  recursesOnce: false,
  // MariaDB's memory for a statement doubles with each direct mention inside WITH: sixteen take gigabytes.
  reading: (closure) => sql`/*M! (select * from */ ${closure} /*M! ) */`,
  widening: (kinds) => [`select ${[1000, ...kinds.map((kind) => WIDEST[kind])].join(', ')} from dual where 1 = 0`],
  // Only MariaDB reads this. It would otherwise end a deep recursion early, unannounced.
  beforeRecursion: sql`/*M! set statement max_recursive_iterations = 4294967295 for */ `,
  mostDepth: Infinity,
  // Cautious limits. MariaDB has taken over 2 GB for 3,500 reads, and for a recursion with 500 written out.
  mostReads: 2000,
  mostWrittenReads: 300,
  noTable: sql` from dual`,
  isAmong,
  exists: (select) => sql`exists (${select})`,
  hashesOnlySets: false,
  describe,
  suits(found, kind) {
    if (kind === 'text') return CHARACTER_SETS.includes(found);
    return kind === 'uuid' ? /^(uuid|utf8|ascii|latin)/.test(found) : found === 'integers';
  },
  onDuplicate: sql`on duplicate key update \`name\` = \`name\``,
};
