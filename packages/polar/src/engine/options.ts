import { isPromiseLike } from '../awaitable.js';
import { ConfigurationError, type PortcullisError } from '../errors/portcullis-error.js';
import type { FactSource } from '../facts/fact-source.js';
import { refuse, type Class } from '../facts/value-reader.js';
import type { Equality } from '../library/values/equality.js';
import { checkLogOptions, type DecisionLogOptions } from '../log/log-options.js';
import { ParityHandle } from '../log/parity-handle.js';
import type { Dialect } from '../syntax/ast.js';
import { BOOLEAN, checkEach, FUNCTION, isObject, POSITIVE_INTEGER, type Expectations } from './expectations.js';
import type { CheckOptions, QueryOptions } from './solver.js';

/** Which policy to load, and how to run it. */
export interface PolicyOptions {
  /** The policy as text. Give this or `files`. */
  readonly source?: string;
  /** Files that together make one policy. */
  readonly files?: readonly (string | URL)[];
  /** `cloud` (the default) has rules over facts; `library` has the `oso` package's rules over live objects. */
  readonly dialect?: Dialect;
  /** Classes by their names in the policy. In the cloud dialect an instance serves as the entity with its `id`. */
  readonly classes?: Readonly<Record<string, Class>>;
  /** Where facts are read; in memory by default. */
  readonly facts?: FactSource;
  /** Library dialect: whether two objects count as the same. By default they do when deeply equal. */
  readonly equality?: Equality;
  /** The work that one query may do before it fails; examining a fact is one step. */
  readonly maxSteps?: number;
  /** Makes it an error, not a denial, to ask with an actor type, action or resource type that the policy has no use for. */
  readonly validateRequests?: boolean;
  /** Reloads the policy when one of its `files` is saved. For development. */
  readonly watch?: boolean;
  /** Records decisions, for `portcullis replay`. */
  readonly log?: DecisionLogOptions;
  /** Hears of failures that no caller is waiting for: of the log, a parity handle or `watch`. By default they are printed. */
  readonly onError?: (error: PortcullisError) => void;
}

/** What `reload` may change. */
export type PolicyText = Pick<PolicyOptions, 'source' | 'files'>;

const isPath = (value: unknown): boolean => typeof value === 'string' || value instanceof URL;
const isClass = (value: unknown): boolean => typeof value === 'function' && isObject(value.prototype);

const EXPECTED: Expectations<PolicyOptions> = {
  source: ['a string', (value) => typeof value === 'string'],
  files: ['a list of one or more paths', (value) => Array.isArray(value) && value.length > 0 && value.every(isPath)],
  dialect: ["'cloud' or 'library'", (value) => value === 'cloud' || value === 'library'],
  equality: FUNCTION,
  classes: [
    'an object of classes by name, such as { Repo }',
    (value) => isObject(value) && !Array.isArray(value) && Object.values(value).every(isClass),
  ],
  facts: [
    'a fact source, with a `find` method',
    (value) => isObject(value) && typeof value.find === 'function' && !Array.isArray(value),
  ],
  maxSteps: POSITIVE_INTEGER,
  validateRequests: BOOLEAN,
  watch: BOOLEAN,
  log: ["an object, such as { file: 'decisions.jsonl' }", isObject],
  onError: FUNCTION,
};

export function checkOptions(options: PolicyOptions): void {
  if (!isObject(options)) throw new ConfigurationError('A policy needs options: { source } or { files }');
  checkEach('policy', options, EXPECTED);
  if (options.log) checkLogOptions(options.log);
  if ((options.source === undefined) === (options.files === undefined)) {
    throw new ConfigurationError('A policy needs either `source` or `files`');
  }
  if (options.watch && !options.files) throw new ConfigurationError('The policy option `watch` needs `files`');
  const [foreign, dialect] =
    options.dialect === 'library' ? (['facts', 'cloud'] as const) : (['equality', 'library'] as const);
  if (options[foreign])
    throw new ConfigurationError(`The policy option \`${foreign}\` needs \`dialect: '${dialect}'\``);
}

/** Context facts in the wrong place would be ignored, and a fact that is missing grants through `not`. */
export function checkQueryOptions(options: QueryOptions | undefined, other?: string): QueryOptions | undefined {
  if (options === undefined) return undefined;
  const isShaped = isObject(options) && !isPromiseLike(options) && !(Symbol.iterator in options);
  if (!isShaped) refuse('The last argument', '{ facts }', options);
  for (const name in options)
    if (name !== 'facts' && name !== other) refuse('An option of a question', '`facts`', name);
  return options;
}

export function checkCheckOptions(options: CheckOptions | undefined): CheckOptions | undefined {
  if (options === undefined) return undefined;
  const { parity }: CheckOptions = checkQueryOptions(options, 'parity')!;
  if (parity !== undefined && !(parity instanceof ParityHandle)) refuse('`parity`', 'a ParityHandle', parity);
  return options;
}
