import { ConfigurationError, RequestError } from '../../../polar/src/index.js';
import type { Fact, FactChange, FactStore, PolicyView, Value, Wildcard } from '../../../polar/src/index.js';
import type { Statement } from '../database/connection.js';
import type { Database } from '../database/database.js';
import type { Relation, SourceCatalog, Wanted } from '../translate/catalog.js';
import type { AnyTables, FactMapping } from './fact-mapping.js';
import { canBeStored, checkFitsTable, FactTable } from './fact-table.js';
import { wantedBy } from './find-facts.js';
import { SqlFactSource, type SqlFactOptions } from './sql-fact-source.js';

const ROWS_PER_INSERT = 500;

/**
 * Keeps facts in a table of ours, which `factsMigration` creates, for applications that have none for their roles.
 * With a mapping as well, the facts that it covers are read from the application's tables and the rest from ours.
 */
export class SqlFactStore<Tables = AnyTables> extends SqlFactSource<Tables> implements FactStore {
  readonly #table: FactTable;

  constructor(
    database: Database<Tables>,
    mapping: FactMapping<NoInfer<Tables>> = () => ({}),
    options?: SqlFactOptions,
  ) {
    super(database, mapping, options);
    this.#table = new FactTable(this.reader, this.naming);
  }

  override async find(name: string, args: readonly (Value | Wildcard)[]): Promise<Fact[]> {
    const [mapped, stored] = await Promise.all([super.find(name, args), this.#table.find(name, args)]);
    return [...mapped, ...stored.filter(([, ...values]) => !this.#isMapped(name, wantedBy(values)))];
  }

  /** Called by the engine, which checks the facts first: write through `engine.facts`. */
  async apply(changes: readonly FactChange[]): Promise<void> {
    await this.reader.write(this.#statementsFor(changes));
  }

  /** @internal */
  protected override async catalogFor(policy: PolicyView): Promise<SourceCatalog> {
    await this.reader.rows(this.#table.probe).catch(({ cause }: Error) => {
      throw new ConfigurationError(
        `The table of facts cannot be read; has factsMigration run? ${(cause as Error).message}`,
        { cause },
      );
    });
    await this.#refuseUnseenDenials(policy);
    return {
      covers: () => true,
      kindOf: (type) => this.mapped.kindOf(type),
      relationsFor: (name, wanted) => [
        ...this.mapped.relationsFor(name, wanted),
        ...this.#stored(policy, name, wanted),
      ],
    };
  }

  /** Our SQL looks only for the types that the policy names, so a row of any other would stop denying. */
  async #refuseUnseenDenials(policy: PolicyView): Promise<void> {
    const { types } = policy.constants;
    for (const { name, arity, column } of policy.untypedDenials()) {
      const type = await this.#table.otherTypeAt(name, arity, column, types.namesIn(types.any));
      if (type === undefined) continue;
      throw new ConfigurationError(
        `The table holds ${name} facts about the type ${type}, which can deny under \`not\`, and the policy ` +
          'does not name that type; name it in a `declare`, or delete those facts first',
      );
    }
  }

  /** Rows of ours that the mapping has since taken over do not count: they could never be deleted. */
  #stored(policy: PolicyView, name: string, wanted: readonly Wanted[]): Relation[] {
    const possibleTypes = wanted.map(({ types }) => types);
    return policy.typesOf(name, possibleTypes).flatMap((types) => {
      const anyOfTypes = types.map((type) => ({ types: [type] }));
      const wantedOfTypes = anyOfTypes.map((each, i) => ({ ...each, text: wanted[i]!.text }));
      if (this.#isMapped(name, wantedOfTypes)) return [];
      return this.#table.relation(name, types, this.mapped.relationsFor(name, anyOfTypes));
    });
  }

  /** Whether one mapping accounts for all such facts. */
  #isMapped(name: string, wanted: readonly Wanted[]): boolean {
    const covers = ({ args }: Relation): boolean =>
      args.every((arg, i) => arg.is === 'stored' || arg.text === wanted[i]!.text);
    return this.mapped.relationsFor(name, wanted).some(covers);
  }

  #statementsFor(changes: readonly FactChange[]): Statement[] {
    const statements: Statement[] = [];
    const inserted: Fact[] = [];
    const flush = (): void => {
      if (inserted.length > 0) statements.push(this.#table.insertion(inserted.splice(0)));
    };
    for (const change of changes) {
      const [name, ...args] = change.kind === 'insert' ? change.fact : ([change.name, ...change.args] as const);
      // A deletion that reached only our table would look like a revocation, and leave the access standing.
      if (this.mapped.relationsFor(name, wantedBy(args)).length > 0) {
        throw new RequestError(
          'read_only_facts',
          `The mapping reads such ${name} facts from your tables: change them there`,
        );
      }
      if (change.kind === 'insert') {
        checkFitsTable(change.fact);
        inserted.push(change.fact);
        if (inserted.length === ROWS_PER_INSERT) flush();
      } else if (canBeStored(args)) {
        flush();
        statements.push(this.#table.deletion(name, args));
      }
    }
    flush();
    return statements;
  }
}
