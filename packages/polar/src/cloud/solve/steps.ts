import { areComparable, compare } from '../../comparison.js';
import { PolicyError } from '../../errors/policy-error.js';
import { typeOf } from '../../facts/fact.js';
import { includes, type TypeTable } from '../../facts/type-table.js';
import type { Span } from '../../syntax/source.js';
import type { Compare, Operand } from '../plan/operation.js';
import type { Domain } from '../policy/domain.js';
import { load, type Frame, type Step } from './run.js';
import type { Form } from './table.js';

const fail: Step = () => false;
const succeed: Step = () => true;

export function loadAll(operands: readonly Operand[], frame: Frame): Frame {
  return operands.map((operand) => load(operand, frame));
}

export function anyOf(alternatives: readonly Step[]): Step {
  const [first = fail, second] = alternatives;
  if (!second || first === succeed) return first;
  if (alternatives.length === 2) return (frame, run) => first(frame, run) || second(frame, run);
  return (frame, run) => {
    for (let i = 0; i < alternatives.length; i++) if (alternatives[i]!(frame, run)) return true;
    return false;
  };
}

export function within(operand: Operand, { types, values }: Domain, table: TypeTable, next: Step): Step {
  if (values) return (frame, run) => values.has(load(operand, frame)) && next(frame, run);
  const fits = table.names.map((_, type) => includes(types, type));
  return (frame, run) => fits[run.symbols.typeOf(load(operand, frame))]! && next(frame, run);
}

export function same([left, right]: readonly [Operand, Operand], next: Step): Step {
  return (frame, run) => load(left, frame) === load(right, frame) && next(frame, run);
}

export function each(slot: number, { values }: Domain, next: Step): Step {
  const symbols = [...values!.keys()];
  return (frame, run) => {
    run.spend(symbols.length);
    for (const symbol of symbols) {
      frame[slot] = symbol;
      if (next(frame, run)) return true;
    }
    return false;
  };
}

export function now(slot: number, next: Step): Step {
  return (frame, run) => {
    frame[slot] = run.now;
    return next(frame, run);
  };
}

export function comparison({ operator, args, span }: Compare, next: Step): Step {
  const [first, second] = args as [Operand, Operand];
  if (operator === '!=') return (frame, run) => load(first, frame) !== load(second, frame) && next(frame, run);
  return (frame, run) => {
    const left = run.symbols.valueOf(load(first, frame));
    const right = run.symbols.valueOf(load(second, frame));
    if (areComparable(left, right)) return compare(operator, left as string, right as string) && next(frame, run);
    throw new PolicyError(
      'not_comparable',
      `\`${operator}\` cannot compare ${typeOf(left)} with ${typeOf(right)}`,
      span,
    );
  };
}

export function answer(form: Form, args: readonly Operand[], isExhaustive: boolean): Step {
  if (form.openings.length === 0 && !isExhaustive) return succeed;
  return (frame, { agenda }) => {
    agenda.answer(agenda.target, form, loadAll(args, frame));
    return false;
  };
}

export function stuck(span: Span): Step {
  return () => {
    throw untestedError(span);
  };
}

export function untestedError(span: Span): PolicyError {
  const problem = 'the answer would be "everything except some", since no fact limits the values that this tests';
  const hint = 'add a condition that finds the candidates in a fact, or ask about one value at a time';
  return new PolicyError('unbound_variable', problem, span, hint);
}
