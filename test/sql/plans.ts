/** What the database says that it would do for a query of Kysely's log, or a compiled one. */
export async function planOf({ db, dialect }, query) {
  const explain = dialect === 'sqlite' ? 'explain query plan' : 'explain';
  return (await db.executeQuery({ ...query, sql: `${explain} ${query.sql}` })).rows;
}

/** Runs a query on PostgreSQL, and counts the rows that its nodes of these types went through, kept or not. */
export async function rowsRead({ db }, query, nodeType) {
  const { rows } = await db.executeQuery({ ...query, sql: `explain (analyze, format json) ${query.sql}` });
  const countIn = (node) => {
    const own = (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops'];
    return (node.Plans ?? []).reduce((sum, each) => sum + countIn(each), nodeType.test(node['Node Type']) ? own : 0);
  };
  return countIn(rows[0]['QUERY PLAN'][0].Plan);
}

export const TABLE_SCANS = /^(Seq|Index|Index Only|Bitmap Heap) Scan$/;
