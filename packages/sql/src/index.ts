export { column } from './facts/column.js';
export { factsMigration } from './facts/fact-schema.js';
export { SqlFactSource } from './facts/sql-fact-source.js';
export { SqlFactStore } from './facts/sql-fact-store.js';
export { allowedActors, allowedResources } from './filter/allowed.js';
export { sqlAdapter } from './objects/sql-adapter.js';
export { SqlStore } from './stores/sql-store.js';
export { storeMigration } from './stores/store-tables.js';

export type { SqlConnection, Statement } from './database/connection.js';
export type { Database as SqlDatabase } from './database/database.js';
export type { Column, IdKind } from './facts/column.js';
export type { FactMapping } from './facts/fact-mapping.js';
export type { SqlFactOptions } from './facts/sql-fact-source.js';
export type { FilterOptions } from './filter/allowed.js';
export type { SqlFilter } from './filter/sql-filter.js';
export type { SqlAdapter } from './objects/sql-adapter.js';
export type { TableMapping } from './objects/tables.js';
