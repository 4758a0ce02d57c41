import { PolicyError } from '../errors/policy-error.js';
import type { Arguments, Arithmetic, Call, ComparisonOperator, Condition, Field, Name, Term } from './ast.js';
import type { Cursor } from './cursor.js';
import { parseDictionary, parseKey, parseList, parseLiteral, parsePattern, parseVariable } from './parse-structures.js';
import type { Span } from './source.js';

type Expression = Term | Condition;

const TERM_KINDS = new Set<string>([
  'literal',
  'variable',
  'entity',
  'now',
  'list',
  'dictionary',
  'lookup',
  'new',
  'arithmetic',
] satisfies Term['kind'][]);

const COMPARISONS = ['==', '!=', '<', '<=', '>', '>='];

/** Binary operators, loosest first. All of them bind tighter than `not`. */
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  [['=', ':='], COMPARISONS, ['+', '-'], ['*', '/', 'mod', 'rem'], ['in', 'matches']].flatMap((operators, level) =>
    operators.map((operator) => [operator, level] as const),
  ),
);

export function parseCondition(cursor: Cursor): Condition {
  return asCondition(cursor, parseJunction(cursor, 'or'));
}

export function parseTerm(cursor: Cursor): Term {
  return asTerm(parseJunction(cursor, 'or'));
}

export function parseCall(cursor: Cursor, name: Name = cursor.name('a rule or fact name')): Call {
  return { kind: 'call', name, ...parseArguments(cursor), span: cursor.spanFrom(name.span) };
}

function isTerm(expression: Expression): expression is Term {
  return TERM_KINDS.has(expression.kind);
}

function asTerm(expression: Expression): Term {
  if (isTerm(expression)) return expression;
  throw new PolicyError('syntax_error', 'expected a value, found a condition', expression.span);
}

function asCondition(cursor: Cursor, expression: Expression): Condition {
  if (!isTerm(expression)) return expression;
  const { kind, span } = expression;
  if (kind === 'variable') cursor.only('library', 'a variable as a condition', span, 'write a call or `= true`');
  if (kind === 'variable' || kind === 'lookup' || (kind === 'literal' && typeof expression.value === 'boolean')) {
    return { kind: 'truth', term: expression, span };
  }
  throw new PolicyError('syntax_error', 'expected a condition, found a value', span);
}

function parseJunction(cursor: Cursor, kind: 'and' | 'or'): Expression {
  const start = cursor.current;
  const operands: Expression[] = [];
  const bare: Expression[] = [];
  do {
    const operandStart = cursor.current.start;
    const operand = kind === 'or' ? parseJunction(cursor, 'and') : parseNot(cursor);
    operands.push(operand);
    if (kind === 'and') cursor.limitSize(operands.length, 'conditions');
    else if (operand.kind === 'and' && operand.span.start === operandStart) bare.push(operand);
  } while (cursor.accept(kind));

  if (operands.length === 1) return operands[0]!;
  if (bare[0]) cursor.ambiguities.push(bare[0].span);
  return { kind, operands: operands.map((operand) => asCondition(cursor, operand)), span: cursor.spanFrom(start) };
}

function parseNot(cursor: Cursor): Expression {
  const start = cursor.current;
  if (!cursor.accept('not')) return parseBinary(cursor, 0);
  return { kind: 'not', operand: asCondition(cursor, parseBinary(cursor, 0)), span: cursor.spanFrom(start) };
}

function parseBinary(cursor: Cursor, loosest: number): Expression {
  // Not where the left operand starts, which may be after a bracket.
  const start = cursor.current;
  let left = parseLookups(cursor);
  for (;;) {
    const level = cursor.current.kind === 'string' ? undefined : PRECEDENCE.get(cursor.current.text);
    if (level === undefined || level < loosest) return left;
    left = parseOperation(cursor, asTerm(left), level, start);
  }
}

function parseOperation(cursor: Cursor, left: Term, level: number, start: Span): Expression {
  const token = cursor.advance();
  const operator = token.text;
  if (operator === 'matches') {
    const exact = cursor.accept('!');
    if (exact) cursor.only('cloud', '`matches!`', token);
    return { kind: 'matches', term: left, pattern: parsePattern(cursor), exact, span: cursor.spanFrom(start) };
  }

  const right = asTerm(parseBinary(cursor, level + 1));
  const operands = { left, right, span: cursor.spanFrom(start) };
  if (operator === '=') return { kind: 'unify', ...operands };
  if (operator === 'in') return { kind: 'in', ...operands };
  if (operator === '==' || operator === ':=') cursor.only('library', `\`${operator}\``, token, 'write `=`');
  if (COMPARISONS.includes(operator)) return { kind: 'compare', operator: operator as ComparisonOperator, ...operands };
  if (operator === ':=') {
    if (left.kind === 'variable') return { kind: 'assign', ...operands };
    throw new PolicyError('syntax_error', 'only a variable can be assigned to', left.span);
  }
  cursor.only('library', 'arithmetic', token);
  return { kind: 'arithmetic', operator: operator as Arithmetic['operator'], ...operands };
}

function parseLookups(cursor: Cursor): Expression {
  let expression = parsePrimary(cursor);
  while (cursor.at('.')) {
    cursor.only('library', 'a lookup with `.`', cursor.current, 'state the attribute as a fact');
    cursor.advance();
    expression = parseLookup(cursor, asTerm(expression));
  }
  return expression;
}

function parseLookup(cursor: Cursor, target: Term): Term {
  if (cursor.accept('(')) {
    const key = cursor.current.kind === 'string' ? parseLiteral(cursor)! : parseVariable(cursor);
    cursor.expect(')');
    return { kind: 'lookup', target, key, call: undefined, span: cursor.spanFrom(target.span) };
  }
  const { text: value, span } = parseKey(cursor);
  const call = cursor.at('(') ? parseArguments(cursor) : undefined;
  return { kind: 'lookup', target, key: { kind: 'literal', value, span }, call, span: cursor.spanFrom(target.span) };
}

function parsePrimary(cursor: Cursor): Expression {
  if (cursor.accept('(')) {
    const inner = cursor.nested(() => parseJunction(cursor, 'or'));
    cursor.expect(')');
    return inner;
  }
  if (cursor.at('[')) return parseList(cursor, parseTerm);
  if (cursor.at('{')) return parseDictionary(cursor, parseTerm);
  if (cursor.at('@current_unix_time')) {
    cursor.only('cloud', '`@current_unix_time`');
    return { kind: 'now', span: cursor.advance() };
  }
  return parseLiteral(cursor) ?? (cursor.current.kind === 'name' ? parseNamed(cursor) : parseBuiltIn(cursor));
}

function parseNamed(cursor: Cursor): Expression {
  const name = cursor.name('a name');
  if (cursor.at('(')) return cursor.allowsTypedArguments ? parseTypedCall(cursor, name) : parseCall(cursor, name);
  if (cursor.at('{')) {
    const isEntity = cursor.following.kind !== 'name' && !cursor.at('}', cursor.following);
    if (isEntity) cursor.only('cloud', 'an entity literal', name.span);
    else if (cursor.dialect === 'library') throw cursor.unexpected('`(`', 'a pattern goes after `matches` or `:`');
    cursor.advance();
    const id = parseLiteral(cursor);
    if (!id) throw cursor.unexpected('an id in quotes');
    cursor.expect('}');
    return { kind: 'entity', type: name, id, span: cursor.spanFrom(name.span) };
  }
  // Taken for a variable, `x = nil` would always hold.
  if (name.text === 'nil') cursor.only('library', '`nil`', name.span, 'test for a missing fact with `not`');
  return { kind: 'variable', name: name.text, span: name.span };
}

function parseBuiltIn(cursor: Cursor): Expression {
  const start = cursor.current;
  const word = start.text;
  if (!['new', 'cut', 'forall', 'print', 'debug'].includes(word)) {
    const hint = word === '!' ? 'write `not`' : word === '/' ? 'a comment starts with `#`' : undefined;
    throw cursor.unexpected('a value or a condition', hint);
  }
  cursor.only('library', `\`${word}\``);
  cursor.advance();
  if (word === 'cut') return { kind: 'cut', span: start };
  if (word === 'new') {
    return { kind: 'new', className: cursor.name('a class'), ...parseArguments(cursor), span: cursor.spanFrom(start) };
  }
  if (word === 'print' || word === 'debug') {
    return { kind: word, args: cursor.bracketed('(', () => parseTerm(cursor)), span: cursor.spanFrom(start) };
  }
  const [each, test, ...extra] = cursor.bracketed('(', () => parseCondition(cursor));
  if (each && test && extra.length === 0) return { kind: 'forall', each, test, span: cursor.spanFrom(start) };
  throw new PolicyError('syntax_error', '`forall` takes two conditions', cursor.spanFrom(start));
}

function parseArguments(cursor: Cursor): Arguments {
  const args: Term[] = [];
  const keywords: Field<Term>[] = [];
  cursor.bracketed('(', () => {
    if (keywords.length === 0 && !cursor.at(':', cursor.following)) return void args.push(parseTerm(cursor));
    cursor.only('library', 'a keyword argument', cursor.current, 'test the type with `matches`');
    const key = parseKey(cursor);
    cursor.expect(':');
    keywords.push({ key, value: parseTerm(cursor) });
  });
  return { args, keywords };
}

/** `call(x: Type)` means `x matches Type and call(x)`. */
function parseTypedCall(cursor: Cursor, name: Name): Condition {
  const operands: Condition[] = [];
  const args = cursor.bracketed('(', () => {
    const term = parseTerm(cursor);
    if (term.kind !== 'variable' || !cursor.accept(':')) return term;
    const named = term.name === '_' ? { ...term, name: `_ ${term.span.start}` } : term;
    operands.push({ kind: 'matches', term: named, pattern: parsePattern(cursor), exact: false, span: term.span });
    return named;
  });
  const call: Call = { kind: 'call', name, args, keywords: [], span: cursor.spanFrom(name.span) };
  return operands.length === 0 ? call : { kind: 'and', operands: [...operands, call], span: call.span };
}
