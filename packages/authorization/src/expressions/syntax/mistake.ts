import { ConfigurationError } from '../../../../polar/src/index.js';

/** Offsets into an expression; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Something wrong with a rule that can be seen before it runs. */
export class Mistake extends ConfigurationError {
  constructor(
    message: string,
    readonly span?: Span,
  ) {
    super(message);
    // Some reach the application as they are, and only the parent class is exported.
    this.name = ConfigurationError.name;
  }
}

const CONTEXT = 60;

/** The part of `source` around `span` on one line, and carets under the span on the next. */
export function underline(source: string, { start, end }: Span): [text: string, carets: string] {
  const from = Math.max(0, start - CONTEXT);
  const width = Math.min(Math.max(1, end - start), CONTEXT);
  const to = start + width + CONTEXT;
  const before = from > 0 ? '...' : '';
  const text = before + source.slice(from, to).replace(/\s/g, ' ') + (to < source.length ? '...' : '');
  return [text, ' '.repeat(before.length + start - from) + '^'.repeat(width)];
}
