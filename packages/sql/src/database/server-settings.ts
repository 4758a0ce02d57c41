import { ConfigurationError } from '../../../polar/src/index.js';
import type { Reader } from './reader.js';

const ENOUGH_ITERATIONS = 1_000_000_000;

/** The two defaults that recursive queries fall foul of. Each is looked at only once such a query is made. */
export class ServerSettings {
  private constructor(
    private isCompiling: boolean,
    private readonly mostIterations: number,
  ) {}

  static async read(reader: Reader): Promise<ServerSettings> {
    const { name } = reader.dialect;
    const [jit] = name === 'postgres' ? await reader.rows(['select pg_jit_available() as "isOn"']) : [];
    const [iterations] = name === 'mysql' ? await reader.rows(["show variables like 'max_recursive_iterations'"]) : [];
    return new ServerSettings(jit?.isOn === true, iterations ? Number(iterations.Value) : Infinity);
  }

  warnIfSlow(): void {
    if (!this.isCompiling) return;
    this.isCompiling = false;
    const problem = "PostgreSQL overestimates recursive queries, and may spend seconds compiling a policy's.";
    process.emitWarning(`${problem} Set jit = off on the server or its connections.`, { code: 'PORTCULLIS_JIT' });
  }

  /** MariaDB ends a deep recursion early with only a warning, and a condition cannot raise that limit for itself. */
  requireFullRecursion(): void {
    if (this.mostIterations >= ENOUGH_ITERATIONS) return;
    const problem = `MariaDB would cut this filter's recursion short at ${this.mostIterations} levels.`;
    throw new ConfigurationError(
      `${problem} Set max_recursive_iterations = 4294967295 on the server or its connections`,
    );
  }
}
