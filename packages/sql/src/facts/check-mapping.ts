import { ConfigurationError, didYouMean, type PolicyView } from '../../../polar/src/index.js';
import { checkColumn } from '../database/check-column.js';
import { checkConnection } from '../database/check-connection.js';
import type { Reader } from '../database/reader.js';
import { valueOf } from '../database/stored.js';
import { mistakeIn, type MappedFacts } from './mapped-facts.js';

/** Every mapped fact must be one that the policy can use. */
export function checkAgainstPolicy({ byName }: MappedFacts, policy: PolicyView): void {
  for (const [name, relations] of byName) {
    for (const { label, args } of relations) {
      const samples = args.map((arg) => valueOf(arg.type, arg.is === 'constant' ? arg.text : '0'));
      try {
        policy.requireShape(name, samples);
      } catch (cause) {
        throw mistakeIn(label, (cause as Error).message, { cause });
      }
    }
  }
}

/** A fact that nothing supplies is always false, which under `not` grants. */
export function checkCoverage({ byName }: MappedFacts, policy: PolicyView): void {
  const missing = policy.factNames.filter((name) => !byName.has(name));
  if (missing.length === 0) return;
  const hint =
    didYouMean(missing[0]!, byName.keys()) ?? `for one that is only a context fact, write \`${missing[0]}: []\``;
  throw new ConfigurationError(`The policy reads ${missing.join(', ')}, which the mapping leaves out; ${hint}`);
}

export async function checkAgainstDatabase({ byName }: MappedFacts, reader: Reader): Promise<void> {
  await checkConnection(reader);
  for (const { label, source, args } of [...byName.values()].flat()) {
    for (const arg of args.filter((each) => each.is === 'stored')) {
      await checkColumn(reader, source, arg, (problem, options) => mistakeIn(label, problem, options));
    }
  }
}
