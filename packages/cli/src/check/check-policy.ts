import {
  byPlace,
  openPolicy,
  parseProgram,
  PolicyError,
  sourcesFromFiles,
  type Diagnostic,
  type ToolOptions,
} from '../../../polar/src/index.js';
import { plain } from '../shell/report.js';

/** What `checkPolicy` found. */
export interface CheckReport {
  /** Why the policy would not load. */
  readonly errors: readonly Diagnostic[];
  /** What loads, but is probably a mistake. */
  readonly warnings: readonly Diagnostic[];
  /** The classes that a library policy names and that were not given. Inline queries that need them were not run. */
  readonly missingClasses: readonly string[];
}

/** Finds the mistakes in a policy. It rejects only for wrong options, or a file that cannot be opened. */
export async function checkPolicy(options: ToolOptions): Promise<CheckReport> {
  try {
    const workbench = await openPolicy(options);
    // An application runs these as it loads the policy.
    const inlineQueries = options.dialect === 'library' ? (await workbench.test()).tests : [];
    const errors = inlineQueries.flatMap(({ failures }) => failures).filter(({ code }) => code !== 'missing_class');
    const warnings = workbench.lint().sort(byPlace);
    return { errors: errors.map(plain), warnings, missingClasses: workbench.standIns };
  } catch (error) {
    if (!isMistake(error)) throw error;
    const errors = await syntaxErrorsIn(options);
    return { errors: (errors.length > 0 ? errors : [error]).map(plain), warnings: [], missingClasses: [] };
  }
}

/** A mistake in the policy, as opposed to one in naming its files. */
export function isMistake(error: unknown): error is PolicyError {
  return error instanceof PolicyError && error.code !== 'unreadable_file';
}

/** Loading stops at the first, but each file can be parsed alone. */
async function syntaxErrorsIn({ files = [], dialect = 'cloud' }: ToolOptions): Promise<Diagnostic[]> {
  const errors: Diagnostic[] = [];
  for (const file of files) {
    try {
      parseProgram(await sourcesFromFiles([file]), dialect);
    } catch (error) {
      if (!isMistake(error)) throw error;
      errors.push(error);
    }
  }
  return errors;
}
