import { ConfigurationError } from '../../../polar/src/index.js';
import { afterAll } from './evaluation.js';
import { ROOT_FUNCTIONS, type RootFunction } from './functions.js';
import { isRootValue } from './names.js';
import { createCallerContext, type CallerContext } from './rule-context.js';
import { isFreeName } from './syntax/parser.js';
import { isPlainObject, UNKNOWN } from './values/logic.js';
import { isForbidden } from './values/properties.js';

/** A function for expressions: `isMember(#orgId)` calls it with the caller, then the id. It may be async. */
// Declared as a method, so that a function may give its arguments narrower types.
export type RuleFunction = { call(caller: CallerContext, ...args: unknown[]): unknown }['call'];

/** The built-in functions, and the application's own. */
export function readFunctions(functions: Readonly<Record<string, RuleFunction>> = {}): Map<string, RootFunction> {
  if (!isPlainObject(functions)) throw new ConfigurationError('`functions` must be an object of functions, by name');
  const all = new Map(ROOT_FUNCTIONS);
  for (const [name, run] of Object.entries(functions)) {
    if (typeof run !== 'function') throw new ConfigurationError(`functions.${name} must be a function`);
    if (all.has(name) || isRootValue(name) || isForbidden(name) || !isFreeName(name)) {
      throw new ConfigurationError(`functions.${name}: that name is built in, or is not a plain word; choose another`);
    }
    all.set(name, toRootFunction(run));
  }
  return all;
}

function toRootFunction(run: RuleFunction): RootFunction {
  // An argument left out would arrive as `undefined`, which equals any other missing value.
  const least = Math.max(0, run.length - 1);
  return {
    usage: `at least ${least} argument${least === 1 ? '' : 's'}`,
    arity: [least, Infinity],
    compile: (args, compilation) => {
      compilation.handOutCaller();
      return afterAll(
        args.map((arg) => compilation.compile(arg)),
        (values, evaluation) =>
          values.includes(UNKNOWN) ? UNKNOWN : run(createCallerContext(compilation.environment, evaluation), ...values),
      );
    },
  };
}
