import type { FactChange, FactStore } from '../fact-source.js';
import { AnyValue, Wildcard, type Fact, type Value } from '../fact.js';
import type { Symbols } from '../symbols.js';
import { only, type TypeSet } from '../type-table.js';
import type { FactTable } from './fact-table.js';
import { FactTables } from './fact-tables.js';
import { NO_ROW, type RowIndex } from './row-index.js';

const DELETIONS_WORTH_COMPACTING = 1024;

/** The default store. The solver reads its tables directly, and never waits while it does. */
export class MemoryStore implements FactStore {
  readonly tables = new FactTables();
  symbols: Symbols;
  private deletions = 0;
  private heir: MemoryStore | undefined = undefined;

  /** The policy's `constants` keep their symbols for good, since compiled rules hold them. */
  constructor(private readonly constants: Symbols) {
    this.symbols = constants.copy();
  }

  /** Stops at `most` facts. */
  find(name: string, args: readonly (Value | Wildcard)[], most = Infinity): Fact[] {
    const facts: Fact[] = [];
    this.select(name, args, (table, index, key) => {
      for (let row = index.first(key); row !== NO_ROW && facts.length < most; row = index.next[row]!) {
        facts.push(this.factAt(name, table, row));
      }
    });
    return facts;
  }

  apply(changes: readonly FactChange[]): void {
    if (this.heir) return this.heir.apply(changes);
    for (const change of changes) {
      if (change.kind === 'insert') this.tables.insert(change.fact, this.symbols);
      else this.delete(change.name, change.args);
    }
    if (this.deletions < DELETIONS_WORTH_COMPACTING) return;
    const remaining = [...this.tables].reduce((sum, table) => sum + table.count, 0);
    if (this.deletions * 2 > remaining) this.compact();
  }

  /** Copies every fact to the store of the next policy, which from now on also gets the writes that still come here. */
  handOver(heir: MemoryStore): void {
    for (const [name, tables] of this.tables.byName) {
      for (const table of tables) {
        for (let row = 0; row < table.count; row++) heir.tables.insert(this.factAt(name, table, row), heir.symbols);
      }
    }
    this.heir = heir;
  }

  private factAt(name: string, table: FactTable, row: number): Fact {
    return [name, ...Array.from(table.symbolsOf(row), (symbol) => this.symbols.valueOf(symbol))];
  }

  private delete(name: string, args: readonly (Value | Wildcard)[]): void {
    this.select(name, args, (table, index, key) => {
      for (let row; (row = index.first(key)) !== NO_ROW; this.deletions++) table.remove(row);
    });
  }

  private select(
    name: string,
    args: readonly (Value | Wildcard)[],
    visit: (table: FactTable, index: RowIndex, key: Int32Array) => void,
  ): void {
    const { symbols } = this;
    const key = new Int32Array(args.length);
    let known = 0;
    const types = args.map((arg, column) => {
      if (arg instanceof Wildcard) return this.typesIn(arg);
      const symbol = symbols.find(arg);
      if (symbol === undefined) return 0n;
      key[column] = symbol;
      known |= 1 << column;
      return only(symbols.typeOf(symbol));
    });
    for (const table of this.tables.tablesFor({ name, types, known })) visit(table, table.indexOn(known), key);
  }

  /** Any value takes in those of a type that a reload has since added or removed. */
  private typesIn(wildcard: Wildcard): TypeSet {
    const { types } = this.symbols;
    if (wildcard instanceof AnyValue) return types.any;
    return wildcard.types.reduce((all, each) => all | only(types.numberOf(each)), 0n);
  }

  /** Forgets the values that no fact holds any more. Done in bulk, it spares every write a reference count. */
  private compact(): void {
    const old = this.symbols;
    this.symbols = this.constants.copy();
    for (const table of this.tables) table.compact((symbol) => this.symbols.intern(old.valueOf(symbol)));
    this.deletions = 0;
  }
}
