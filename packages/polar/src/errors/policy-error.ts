import type { Span } from '../syntax/source.js';
import { diagnose, type Diagnostic } from './diagnostic.js';
import type { PolicyErrorCode } from './error-codes.js';
import { PortcullisError } from './portcullis-error.js';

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
