import {
  attachPolicy,
  ConfigurationError,
  type Awaitable,
  type Duration,
  type Fact,
  type FactSource,
  type PolicyView,
  type Value,
  type Wildcard,
} from '../../../polar/src/index.js';
import type { Naming } from '../database/connection.js';
import { connectionTo, namingOf, type Database } from '../database/database.js';
import { Reader } from '../database/reader.js';
import { ServerSettings } from '../database/server-settings.js';
import { SqlAnswers } from '../questions/sql-answers.js';
import type { SourceCatalog } from '../translate/catalog.js';
import { checkAgainstDatabase, checkAgainstPolicy, checkCoverage } from './check-mapping.js';
import type { AnyTables, FactMapping } from './fact-mapping.js';
import { canBeHeld, findIn, wantedBy } from './find-facts.js';
import { MappedFacts } from './mapped-facts.js';

/** The options of `SqlFactSource` and `SqlFactStore`. */
export interface SqlFactOptions {
  /** How long to wait for the answer to a read: `'10s'` by default, and at most `'60s'`. */
  readonly timeout?: Duration;
}

/**
 * Reads a policy's facts from the application's own tables, so there is no copy to keep in step. A question becomes one
 * query. A row with NULL in a mapped column is no fact.
 *
 * ```ts
 * const User = column.entity('User', 'integer');
 * const Team = column.entity('Team', 'text');
 * const facts = new SqlFactSource(db, (from) => ({
 *   has_role: [from('members', User('user_id'), column.text('role'), Team('team_slug'))],
 * }));
 * ```
 */
export class SqlFactSource<Tables = AnyTables> implements FactSource {
  /** @internal */
  protected readonly reader: Reader;
  /** @internal */
  protected readonly naming: Naming;
  /** @internal */
  protected readonly mapped: MappedFacts;

  constructor(database: Database<Tables>, mapping: FactMapping<NoInfer<Tables>>, options: SqlFactOptions = {}) {
    const { timeout, ...unknown } = options;
    if (Object.keys(unknown).length > 0) throw new ConfigurationError('The only option of SQL facts is `timeout`');
    this.reader = new Reader(connectionTo(database), timeout);
    this.naming = namingOf(database);
    this.mapped = new MappedFacts(mapping as unknown as FactMapping, this.reader.dialect.name, this.naming);
  }

  /** Runs `work` with every read and write of these facts, also by decorators, inside your transaction. */
  within<Result>(transaction: Database<Tables>, work: () => Result): Result {
    return this.reader.within(connectionTo(transaction), work);
  }

  /** Called by the engine: read through `engine.facts`. */
  find(name: string, args: readonly (Value | Wildcard)[]): Awaitable<Fact[]> {
    const relations = canBeHeld(args, this.reader.dialect) ? this.mapped.relationsFor(name, wantedBy(args)) : [];
    return relations.length === 0 ? [] : findIn(relations, name, args, this.reader);
  }

  /** @internal */
  async [attachPolicy](policy: PolicyView): Promise<SqlAnswers> {
    checkAgainstPolicy(this.mapped, policy);
    await checkAgainstDatabase(this.mapped, this.reader);
    return new SqlAnswers(policy, await this.catalogFor(policy), this.reader, await ServerSettings.read(this.reader));
  }

  /** @internal */
  protected async catalogFor(policy: PolicyView): Promise<SourceCatalog> {
    checkCoverage(this.mapped, policy);
    return this.mapped;
  }
}
