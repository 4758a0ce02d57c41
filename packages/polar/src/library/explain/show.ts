import { plainName } from '../../blocks/shorthand.js';
import { oneLine } from '../../explain/explanation.js';
import type { ClassPattern, Condition, Pattern, Term } from '../../syntax/ast.js';
import { prototypeOf } from '../values/registry.js';
import { deref, Dict, isList, LogicVariable, unbox } from '../values/terms.js';

const MOST_ITEMS = 5;

type ValueOf = (variable: string) => { readonly value: unknown } | undefined;

/** A condition with the values of its variables. A lookup is left as it is written. */
export function showCondition(condition: Condition, valueOf: ValueOf): string {
  const show = (term: Term): string => {
    if (term.kind === 'literal') return showTerm(term.value);
    if (term.kind !== 'variable') return oneLine(term.span);
    const known = valueOf(term.name);
    return known && !(deref(known.value) instanceof LogicVariable) ? showTerm(known.value) : plainName(term);
  };
  switch (condition.kind) {
    case 'call':
      return `${condition.name.text}(${condition.args.map(show).join(', ')})`;
    case 'matches': {
      const { term, pattern } = condition;
      return `${show(term)} matches ${isBareClass(pattern) ? pattern.name : oneLine(pattern.span)}`;
    }
    case 'compare':
      return `${show(condition.left)} ${condition.operator} ${show(condition.right)}`;
    case 'unify':
    case 'in':
      return `${show(condition.left)} ${condition.kind === 'in' ? 'in' : '='} ${show(condition.right)}`;
    default:
      return oneLine(condition.span);
  }
}

/** Put together from its parts, since the `and` and the `not` that a `forall` stands for have no text of their own. */
export function asWritten(condition: Condition): string {
  const inner = (each: Condition): string => ('operands' in each ? `(${asWritten(each)})` : asWritten(each));
  if (condition.kind === 'not') return `not ${inner(condition.operand)}`;
  return condition.kind === 'and' ? condition.operands.map(inner).join(' and ') : oneLine(condition.span);
}

export function isBareClass(pattern: Pattern): pattern is ClassPattern & { fields: [] } {
  return pattern.kind === 'class' && pattern.fields.length === 0;
}

/** An object shows only its class and its id. Its other fields may be private, and its getters are not ours to call. */
export function showTerm(term: unknown): string {
  const value = unbox(deref(term));
  if (!Array.isArray(value)) return showItem(value);
  return `[${[...value.slice(0, MOST_ITEMS).map(showItem), ...(value.length > MOST_ITEMS ? ['…'] : [])].join(', ')}]`;
}

function showItem(term: unknown): string {
  const value = unbox(deref(term));
  if (value === null) return 'nil';
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return value.name;
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'object') return typeof value;
  if (value instanceof LogicVariable) return '_';
  if (isList(value) || value instanceof Dict) return isList(value) ? '[…]' : '{…}';
  const id: unknown = Object.getOwnPropertyDescriptor(value, 'id')?.value;
  const name = prototypeOf(value)?.constructor?.name ?? 'Object';
  return `${name}{${id === undefined || typeof id === 'object' ? '…' : showItem(id)}}`;
}
