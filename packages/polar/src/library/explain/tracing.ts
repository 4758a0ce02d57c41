import { isPromiseLike } from '../../awaitable.js';
import { draft, oneLine } from '../../explain/explanation.js';
import type { Condition, Rule } from '../../syntax/ast.js';
import { variablesOf } from '../../syntax/variables.js';
import { Flattener } from '../compile/flatten.js';
import { read, type Goal, type Producer } from '../compile/goal.js';
import { Dispatch } from '../solve/dispatch.js';
import { Linker, type Deliver } from '../solve/link.js';
import type { Instruction, Machine } from '../solve/machine.js';
import { asWritten, isBareClass, showCondition, showTerm } from './show.js';
import { tracerOf, type Tracer } from './tracer.js';

/** Reports what each lookup gives. */
export class TracingLinker extends Linker {
  protected override delivery(goal: Producer, next: Instruction): Deliver {
    const deliver = super.delivery(goal, next);
    if (goal.kind === 'copy' || goal.kind === 'each' || goal.kind === 'new') return deliver;
    const reporting: Deliver = (machine, value) => {
      if (isPromiseLike(value)) return machine.waitFor(value, (settled) => reporting(machine, settled));
      tracerOf(machine)?.see(goal.span, showTerm(value));
      return deliver(machine, value);
    };
    return reporting;
  }
}

/** Reports the start and the end of each rule and each condition. */
export class TracingDispatch extends Dispatch {
  protected override goalsOf(rule: Rule, settled: readonly boolean[]): Goal[] {
    const flattener = new TracingFlattener(rule, this.policy);
    const text = oneLine(rule.span);
    return [
      report((tracer) => tracer.beginWay('rule', text, rule.span)),
      report((tracer) => tracer.enter(draft('test', 'the arguments fit its head', false, rule.span))),
      ...flattener.head(settled),
      report((tracer) => tracer.exit(undefined)),
      ...flattener.conditions(),
      report((tracer) => tracer.enter(draft('test', 'the arguments fit its head', false, rule.span))),
      ...flattener.lookupsInHead(),
      report((tracer) => tracer.exit(undefined)),
      report((tracer) => tracer.endWay()),
    ];
  }
}

class TracingFlattener extends Flattener {
  protected override condition(condition: Condition): void {
    const { kind, span } = condition;
    if (kind === 'and') return super.condition(condition);
    const shownAs = kind === 'call' || kind === 'or' || kind === 'not' ? kind : kind === 'forall' ? 'not' : 'test';
    const before = this.textOf(condition);
    this.add(report((tracer, machine) => tracer.enter(draft(shownAs, before(machine), false, span))));
    super.condition(condition);
    const after = this.textOf(condition);
    // That a value has the type it was looked up by is no news.
    const isNoNews = kind === 'matches' && isBareClass(condition.pattern);
    this.add(report((tracer, machine) => tracer.exit(isNoNews ? undefined : after(machine))));
  }

  protected override branch(condition: Condition, isNegated?: boolean): Goal[] {
    const text = asWritten(condition);
    return [
      report((tracer) => tracer.beginWay('and', text, condition.span)),
      ...super.branch(condition, isNegated),
      report((tracer) => tracer.endWay()),
    ];
  }

  /** With the values of those variables that have one at this point of the rule. */
  private textOf(condition: Condition): (machine: Machine) => string {
    if (['or', 'not', 'forall'].includes(condition.kind)) return () => asWritten(condition);
    const operands = new Map(variablesOf(condition).map(({ name }) => [name, this.scope.peek(name)]));
    return ({ slots }) =>
      showCondition(condition, (name) => {
        const operand = operands.get(name);
        return operand && { value: read(operand, slots) };
      });
  }
}

function report(to: (tracer: Tracer, machine: Machine) => void): Goal {
  return { kind: 'observe', observe: (machine) => to(tracerOf(machine)!, machine) };
}
