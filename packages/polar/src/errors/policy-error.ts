import type { Span } from '../syntax/source.js';
import { diagnose, type Diagnostic } from './diagnostic.js';
import { PortcullisError } from './portcullis-error.js';

/** What is wrong with a policy or a query. */
export type PolicyErrorCode =
  | 'unreadable_file'
  | 'bad_encoding'
  | 'syntax_error'
  | 'wrong_dialect'
  | 'limit_exceeded'
  | 'duplicate_declaration'
  | 'undeclared_name'
  | 'invalid_type'
  | 'invalid_rule'
  | 'singleton_variable'
  | 'unbound_variable'
  | 'recursive_negation'
  | 'type_mismatch'
  | 'not_comparable'
  | 'untranslatable'
  | 'unregistered_class'
  | 'undefined_rule'
  | 'missing_rule'
  | 'inline_query_failed'
  | 'bad_lookup'
  | 'not_iterable'
  | 'keyword_arguments'
  | 'arithmetic_error'
  | 'endless_recursion';

/** Something wrong at a place in a policy or a query, found at load or when a query reaches it. */
export class PolicyError extends PortcullisError implements Diagnostic {
  /** @internal */
  static override readonly name: string = 'PolicyError';

  declare readonly code: PolicyErrorCode;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly hint: string | undefined;

  /** @internal */
  constructor(code: PolicyErrorCode, problem: string, span: Span, hint?: string, options?: ErrorOptions) {
    const diagnostic = diagnose(code, problem, span, hint);
    super(code, diagnostic.message, options);
    this.file = diagnostic.file;
    this.line = diagnostic.line;
    this.column = diagnostic.column;
    this.hint = diagnostic.hint;
  }
}
