import { quote } from '../errors/diagnostic.js';
import { PolicyError } from '../errors/policy-error.js';
import { LIMITS } from '../limits.js';
import type { Dialect, Name } from './ast.js';
import { Lexer, type Token } from './lexer.js';
import { tooDeep, tooLarge } from './nesting.js';
import { textOf, type Source, type Span } from './source.js';

/** The parser's place in the tokens, and the moves that every part of the grammar makes. */
export class Cursor {
  current: Token;
  readonly ambiguities: Span[] = [];
  /** Queries and assertions may write `call(x: Type)`. */
  allowsTypedArguments = false;
  private previous: Token | undefined;
  private lookahead: Token | undefined;
  private readonly lexer: Lexer;
  private depth = 0;

  constructor(
    source: Source,
    readonly dialect: Dialect,
  ) {
    this.lexer = new Lexer(source, dialect === 'cloud');
    this.current = this.lexer.next();
  }

  get following(): Token {
    return (this.lookahead ??= this.lexer.next());
  }

  get atEnd(): boolean {
    return this.current.kind === 'end';
  }

  /** Whether the token is this word or symbol, and not a string that spells it. */
  at(text: string, token: Token = this.current): boolean {
    return token.text === text && token.kind !== 'string';
  }

  advance(): Token {
    this.previous = this.current;
    this.current = this.following;
    this.lookahead = undefined;
    return this.previous;
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.advance();
    return true;
  }

  expect(text: string): Token {
    if (this.at(text)) return this.advance();
    throw this.unexpected(quote(text));
  }

  /** Ends a statement. A missing `;` is shown where it belongs, not on the next statement. */
  expectSemicolon(): void {
    if (this.accept(';')) return;
    const { source, end } = this.previous!;
    if (this.atEnd || source.text.slice(end, this.current.start).includes('\n')) {
      throw new PolicyError('syntax_error', 'expected `;`', { source, start: end, end });
    }
    throw this.unexpected('`;`', this.at(',') ? 'join conditions with `and`' : undefined);
  }

  name(description: string, kind: 'name' | 'string' = 'name'): Name {
    if (this.current.kind === kind) return { text: this.current.text, span: this.advance() };
    const hint = kind === 'name' && this.current.kind === 'keyword' ? 'that word is reserved' : undefined;
    throw this.unexpected(description, hint);
  }

  /** Items between brackets. Lists and dictionaries may end in a comma; calls may not. */
  bracketed<Item>(open: '(' | '[' | '{', item: () => Item): Item[] {
    const close = { '(': ')', '[': ']', '{': '}' }[open];
    const items: Item[] = [];
    this.expect(open);
    if (this.accept(close)) return items;
    for (;;) {
      items.push(this.nested(item));
      if (open === '(') this.limitSize(items.length, 'arguments');
      if (this.accept(close)) return items;
      if (!this.accept(',')) throw this.unexpected(`\`,\` or ${quote(close)}`);
      if (open !== '(' && this.accept(close)) return items;
    }
  }

  /** Runs `parse` one level down. */
  nested<Result>(parse: () => Result): Result {
    if (++this.depth > LIMITS.nesting) throw tooDeep(this.current);
    const result = parse();
    this.depth--;
    return result;
  }

  limitSize(count: number, what: string): void {
    if (count > LIMITS.ruleSize) throw tooLarge(what, this.current);
  }

  /** From `first` to the last token taken. */
  spanFrom(first: Span): Span {
    return { source: first.source, start: first.start, end: this.previous!.end };
  }

  only(dialect: Dialect, feature: string, span: Span = this.current, instead?: string): void {
    if (this.dialect === dialect) return;
    const option = `load the policy with \`dialect: '${dialect}'\``;
    const problem = `${feature} belongs to the ${dialect} dialect, and this policy is in the ${this.dialect} dialect`;
    throw new PolicyError('wrong_dialect', problem, span, instead ? `${instead}, or ${option}` : option);
  }

  unexpected(expected: string, hint?: string): PolicyError {
    const found = this.atEnd ? 'the end of the text' : quote(textOf(this.current));
    return new PolicyError('syntax_error', `expected ${expected}, found ${found}`, this.current, hint);
  }
}
