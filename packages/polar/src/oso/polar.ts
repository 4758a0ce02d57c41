import { quote } from '../errors/diagnostic.js';
import { ConfigurationError } from '../errors/portcullis-error.js';
import { refuse, type Class } from '../facts/value-reader.js';
import { answersOf, type Search } from '../library/answers.js';
import { Interpreter } from '../library/interpreter.js';
import { LibraryPolicy } from '../library/policy/library-policy.js';
import type { Settings } from '../library/solve/machine.js';
import { deepEqual } from '../library/values/equality.js';
import { Registry } from '../library/values/registry.js';
import { fieldsOf, type Fields, type InstanceCheck } from '../library/values/schema.js';
import { LIMITS } from '../limits.js';
import { parseProgram, parseQuery } from '../syntax/parse.js';
import { sourceFromText, sourcesFromFiles } from '../syntax/read-source.js';
import type { Source } from '../syntax/source.js';
import {
  DuplicateClassAliasError,
  InvalidConstructorError,
  named,
  PolarFileExtensionError,
  rethrow,
} from './errors.js';
import { DataFiltering } from './filter/data-filtering.js';
import { resultOf } from './results.js';
import { toTerm } from './terms.js';

export interface ClassParams {
  /** Its name in the policy; by default the class's own. */
  readonly name?: string;
  readonly fields?: Fields;
  /** Recognises instances that are not of a registered class. */
  isaCheck?(instance: unknown): boolean;
}

export interface QueryOpts {
  /** Gives a variable's remaining tests as an expression, where it would otherwise raise. */
  readonly acceptExpression?: boolean;
  readonly bindings?: ReadonlyMap<string, unknown>;
}

export type QueryResult = AsyncGenerator<Map<string, unknown>, void>;

/** The half of `Oso` that registers, loads and queries. */
export class Polar {
  readonly #registry = new Registry();
  readonly #settings: Settings;
  readonly #filtering: DataFiltering;
  #interpreter: Interpreter;
  #isLoaded = false;

  /** @internal */
  constructor(equality: Settings['equality'] = deepEqual) {
    this.#settings = { equality, maxSteps: LIMITS.steps };
    this.#interpreter = this.#interpret([]);
    this.#filtering = new DataFiltering(this.#registry.schema, () => this.#interpreter);
  }

  /** @internal */
  protected get filtering(): DataFiltering {
    return this.#filtering;
  }

  registerClass(type: Class, params: ClassParams = {}): void {
    if (typeof type !== 'function' || !type.prototype) {
      throw new InvalidConstructorError('invalid_configuration', '`registerClass` needs a class');
    }
    const name = params.name || type.name;
    if (this.#registry.classes.has(name)) {
      throw new DuplicateClassAliasError('invalid_configuration', `The name ${quote(name)} already belongs to a class`);
    }
    const isaCheck: InstanceCheck | undefined = params.isaCheck?.bind(params);
    const fields = fieldsOf(name, params.fields ?? {});
    this.#registry.addClass(name, type, isaCheck);
    this.#registry.schema.add(name, type, fields, isaCheck);
  }

  registerConstant(value: unknown, name: string): void {
    this.#registry.addConstant(name, value);
  }

  async loadStr(contents: string, filename = '<policy>'): Promise<void> {
    if (typeof contents !== 'string') refuse('A policy', 'a string', contents);
    await this.#load(() => [sourceFromText(filename, contents)]);
  }

  async loadFiles(filenames: readonly string[]): Promise<void> {
    const isList = Array.isArray(filenames) && filenames.every((filename) => typeof filename === 'string');
    if (!isList) refuse('The files of a policy', 'a list of paths', filenames);
    const other = filenames.find((filename) => !filename.endsWith('.polar'));
    if (other !== undefined)
      throw new PolarFileExtensionError('unreadable_file', `${other}: a policy file ends in .polar`);
    if (filenames.length === 0) return;
    const sources = await sourcesFromFiles(filenames).catch(rethrow);
    await this.#load(() => sources);
  }

  /** @deprecated Use `loadFiles`. */
  async loadFile(filename: string): Promise<void> {
    await this.loadFiles([filename]);
  }

  clearRules(): void {
    this.#interpreter = this.#interpret([]);
    this.#isLoaded = false;
  }

  /** Drops the rules. There is no native memory to release. */
  free(): void {
    this.clearRules();
  }

  query(text: string, options: QueryOpts = {}): QueryResult {
    if (typeof text !== 'string') refuse('A query', 'a string', text);
    try {
      const condition = parseQuery(sourceFromText('<query>', text), 'library');
      return results(this.#interpreter.query(condition, options.bindings), options);
    } catch (error) {
      rethrow(error);
    }
  }

  queryRule(name: string, ...args: unknown[]): QueryResult;
  queryRule(options: QueryOpts, name: string, ...args: unknown[]): QueryResult;
  queryRule(first: string | QueryOpts, ...rest: unknown[]): QueryResult {
    const [options, name, ...args] = typeof first === 'string' ? [{}, first, ...rest] : [first, ...rest];
    if (typeof name !== 'string') throw new ConfigurationError('`queryRule` needs the name of a rule');
    const terms = new Map(options.bindings);
    const machine = this.#interpreter.call(
      name,
      args.map((arg) => toTerm(arg, terms)),
    );
    const variables = new Map([...terms].filter(([each]) => !each.startsWith('_')));
    return results({ machine, variables, alwaysReported: new Set(variables.keys()) }, options);
  }

  async queryRuleOnce(name: string, ...args: unknown[]): Promise<boolean> {
    if (typeof name !== 'string') throw new ConfigurationError('`queryRuleOnce` needs the name of a rule');
    try {
      const variables = new Map<string, unknown>();
      const holds = this.#interpreter.holds(
        name,
        args.map((arg) => toTerm(arg, variables)),
      );
      return typeof holds === 'boolean' ? holds : await holds;
    } catch (error) {
      rethrow(error);
    }
  }

  async #load(sources: () => Source[]): Promise<void> {
    if (this.#isLoaded) {
      const problem = 'A policy is already loaded: give all files to one `loadFiles`, or call `clearRules` first';
      throw named('RuntimeError::MultipleLoadError', new ConfigurationError(problem));
    }
    let interpreter: Interpreter;
    try {
      interpreter = this.#interpret(sources());
    } catch (error) {
      rethrow(error, 'checking');
    }
    // As in `oso`, the rules serve at once, for code that does not await the load.
    [this.#interpreter, this.#isLoaded] = [interpreter, interpreter.policy.rulesByName.size > 0];
    for (const { code, message } of interpreter.policy.warnings) {
      if (code !== 'missing_allow' || !process.env.POLAR_IGNORE_NO_ALLOW_WARNING) console.warn(`[warning] ${message}`);
    }
    await interpreter.runInlineQueries().catch((error: unknown) => {
      if (this.#interpreter === interpreter) this.clearRules();
      rethrow(error);
    });
  }

  #interpret(sources: readonly Source[]): Interpreter {
    return new Interpreter(new LibraryPolicy(parseProgram(sources, 'library'), this.#registry), this.#settings);
  }
}

async function* results(search: Search, { acceptExpression = false }: QueryOpts): QueryResult {
  try {
    yield* answersOf(search.machine, () => resultOf(search, acceptExpression));
  } catch (error) {
    rethrow(error);
  }
}
