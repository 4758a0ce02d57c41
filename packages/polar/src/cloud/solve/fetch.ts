import { andThen } from '../../awaitable.js';
import type { CheckedSource } from '../../facts/checked-source.js';
import type { Value } from '../../facts/fact.js';
import { includes, type TypeTable } from '../../facts/type-table.js';
import type { Read } from '../plan/operation.js';
import type { Procedure } from './agenda.js';
import type { Form } from './table.js';

/** Asks an outside source, as a procedure whose inputs are the known arguments and whose outputs are the rest. */
export function fetch({ name, args, domains }: Read, source: CheckedSource, types: TypeTable, form: Form): Procedure {
  const wildcards = domains.map((domain) => types.wildcardFor(domain.types));
  const found = [...args.keys()].filter((column) => args[column] === undefined);
  return {
    step(inputs, run) {
      const { agenda } = run;
      const { target } = agenda;
      let taken = 0;
      const pattern = args.map((arg, column) =>
        arg === undefined ? wildcards[column]! : run.symbols.valueOf(inputs[taken++]!),
      );
      agenda.defer(() =>
        andThen((run.scene?.source ?? source).find(name, pattern), (facts) => {
          run.spend(facts.length);
          for (const fact of facts) {
            const values = found.map((column) => fact[column + 1] as Value);
            if (!values.every((value, i) => includes(domains[found[i]!]!.types, types.of(value)))) continue;
            const symbols = values.map((value) => run.intern(value));
            agenda.answer(target, form, symbols);
          }
        }),
      );
      return false;
    },
  };
}
