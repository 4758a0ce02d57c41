import { draft, type Explanation } from '../../explain/explanation.js';
import { isUnconditional } from '../answers.js';
import { Interpreter } from '../interpreter.js';
import type { Machine } from '../solve/machine.js';
import { prune } from './prune.js';
import { showTerm } from './show.js';
import { Tracer } from './tracer.js';
import { TracingDispatch, TracingLinker } from './tracing.js';

const MOST_ANSWERS = 100;
const STEPS_AFTER_FIRST_ANSWER = 1_000_000;

/** Runs a second copy of the rules, which reports each step. It is the search that a check makes, carried on further. */
export class LibraryExplainer {
  private readonly interpreter: Interpreter;

  constructor({ policy, settings }: Interpreter) {
    this.interpreter = new Interpreter(policy, settings, { Linker: TracingLinker, Dispatch: TracingDispatch });
  }

  async explain(name: string, args: unknown[]): Promise<Explanation> {
    const root = draft('call', `${name}(${args.map(showTerm).join(', ')})`, false);
    const machine = this.interpreter.call(name, args);
    const tracer = new Tracer(machine, root);
    try {
      root.holds = (await machine.next()) && isUnconditional(machine);
      if (root.holds && !(await exhaust(machine, tracer))) root.omitted = 'limit';
      // The last failures are reported only as they are undone.
      machine.undoTo(0);
      return prune(root, tracer.partial);
    } finally {
      await machine.close();
    }
  }
}

/** Goes through the other ways, and says whether it came to their end. */
async function exhaust(machine: Machine, tracer: Tracer): Promise<boolean> {
  machine.steps = Math.max(machine.steps, machine.settings.maxSteps - STEPS_AFTER_FIRST_ANSWER);
  try {
    for (let answers = 1; answers < MOST_ANSWERS; answers++) if (!(await machine.next())) return true;
  } catch (error) {
    tracer.raise(error);
  }
  return false;
}
