import type { Rule } from '../../syntax/ast.js';
import { nodesOfRule } from '../../syntax/variables.js';
import type { Awaitable } from '../../awaitable.js';
import { read, type Negation, type Slots } from '../compile/goal.js';
import { sortRules } from '../policy/rule-order.js';
import { unboundIn } from '../solve/convert.js';
import { Dispatch, type Selection } from '../solve/dispatch.js';
import { fail, type Choice, type Frame, type Instruction, type Machine } from '../solve/machine.js';
import { deref, LogicVariable } from '../values/terms.js';
import { not } from './formula.js';
import { refuserFor } from './refusal.js';
import { outcomeOf, traceOf, type Point } from './trace.js';
import { Row, Unknown } from './unknowns.js';

/** Where the search was when each call began. */
const entries = new WeakMap<Frame, Point>();

export class PartialDispatch extends Dispatch {
  override select(args: Slots, machine: Machine): Awaitable<readonly Instruction[]> {
    entries.set(machine.frame, traceOf(machine).point);
    return super.select(
      args.map((arg) => (arg instanceof Unknown ? this.standInFor(arg) : arg)),
      machine,
    );
  }

  /** Without `cut`, the order decides only whether an answer or an error comes first. */
  protected override byMatchingHeads(
    candidates: readonly Rule[],
    entriesOf: (rules: readonly Rule[]) => Instruction[],
  ): Selection {
    const cut = candidates.flatMap(nodesOfRule).find(({ kind }) => kind === 'cut');
    if (cut) refuserFor(this.policy)('which rules this `cut` drops depends on which of their heads match', cut.span);
    const rules = entriesOf(sortRules(candidates, this.policy));
    return (_, machine) => {
      traceOf(machine).unordered = candidates[0]!.span;
      return rules;
    };
  }

  /** A row is dispatched on as an instance of its class. Where that says too little, the heads do the testing. */
  private standInFor(value: Unknown): unknown {
    if (!(value instanceof Row)) return new LogicVariable();
    const prototype = value.type.cls.prototype as object;
    const types = [...this.policy.registry.schema.types.values()];
    const hasSubclass = types.some(({ cls }) => cls.prototype instanceof value.type.cls);
    return hasSubclass ? new LogicVariable() : Object.create(prototype);
  }
}

/** What a `not` notes on its way in. */
interface Barrier {
  readonly choice: Choice;
  readonly start: Point;
  readonly isUntouched: () => boolean;
}

/** Finds every way in which the body can hold, and goes on with the records for which none does. */
export function negation(goal: Negation, linkBody: (last: Instruction) => Instruction, next: Instruction): Instruction {
  const body = linkBody((machine) => {
    const trace = traceOf(machine);
    const { choice, start, isUntouched } = machine.slots[goal.barrier] as Barrier;
    trace.span = goal.span;
    if (!isUntouched()) trace.refuse('this `not` tests a variable that has no value yet', 'move it further right');
    trace.noteAnswer();
    if (trace.point === start) machine.choice = choice;
    return fail;
  });

  return (machine) => {
    const trace = traceOf(machine);
    const unbound = unboundIn(
      goal.args.map((arg) => read(arg, machine.slots)),
      machine,
    );
    const suspensionCount = machine.suspensions.length;
    const isUntouched = (): boolean =>
      unbound.every((variable) => deref(variable) === variable) &&
      !machine.suspensions.slice(suspensionCount).some(({ isOpen }) => isOpen);

    machine.pushChoice(() => {
      machine.dropChoice();
      const { holds, raises } = outcomeOf(start);
      trace.span = goal.span;
      if (!trace.assume(not(holds))) return fail;
      trace.noteError(raises);
      return next;
    });
    const start = trace.digress();
    machine.slots[goal.barrier] = { choice: machine.choice!, start, isUntouched } satisfies Barrier;
    return body;
  };
}

/** A `cut` stands if every record that made the call reaches it. */
export function cut(barrier: number | undefined, ordinary: Instruction): Instruction {
  return (machine) => {
    const trace = traceOf(machine);
    const start = barrier === undefined ? entries.get(machine.frame) : (machine.slots[barrier] as Barrier).start;
    return trace.point === start ? ordinary : trace.refuse('`cut` follows a condition on the resource', 'use `not`');
  };
}
