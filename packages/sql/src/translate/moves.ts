import {
  costOf,
  isAnchor,
  memoize,
  NOT_YET,
  SCAN_COST,
  type Goal,
  type Specialization,
} from '../../../polar/src/index.js';
import type { Sort } from '../database/stored.js';
import { listOf } from '../query/lists.js';
import { equal, not, same } from '../query/logic.js';
import { columnOf, isGrounded, keyOf, scanOf } from '../query/query.js';
import type { Condition, Link, Operand, Scan, Source } from '../query/query.js';
import type { Branch, Pending, TableGoal } from './branch.js';
import type { Relation } from './catalog.js';
import { untranslatable } from './refusals.js';
import { columnsOf, isStored, receive } from './table.js';
import type { Translator } from './translator.js';

/** The next thing that a branch does. Moves with the same key are the same, and are written once. */
export type Move = { readonly key: string; readonly next: Branch } & (
  { readonly is: 'scan'; readonly scan: Scan } | { readonly is: 'test'; test(): Condition } | { readonly is: 'end' }
);

type GoalOf<Kind> = Extract<Goal<Specialization>, { kind: Kind }>;
type CallGoal = Extract<Goal<Specialization>, { callee: unknown }>;

const NOW: Operand = {
  is: 'input',
  type: 'Integer',
  kind: 'integer',
  text: { key: 'now', fill: (inputs) => inputs[0] },
};

/** Works out the next moves of branches that stand at the same point of a query. */
export class Moves {
  private readonly scans = new Map<Source, Map<string, Scan>>();

  constructor(
    private readonly translator: Translator,
    private readonly avoidsWholeTables: boolean,
  ) {}

  from(branch: Branch): Move[] {
    this.translator.spend();
    if (!branch.isPossible) return [];
    const [test] = branch.tests;
    if (test) {
      const next = branch.copy();
      next.tests.shift();
      return [{ is: 'test', key: keyOfTest(test), test: () => test, next }];
    }

    const costs = branch.goals.map((goal) => rankOf(goal, branch));
    const lowest = Math.min(...costs);
    if (lowest < (this.avoidsWholeTables ? SCAN_COST : NOT_YET))
      return this.run(branch.goals[costs.indexOf(lowest)]!, branch);

    const wanted = [...(this.avoidsWholeTables ? [] : branch.goals.flatMap((goal) => goal.args)), ...branch.outputs];
    const listed = wanted.find((variable) => !branch.isBound(variable) && branch.domainOf(variable).values);
    return listed === undefined
      ? [{ is: 'end', key: `end ${branch.goals.length > 0}`, next: branch }]
      : this.enumerate(listed, branch);
  }

  private run(goal: Pending, branch: Branch): Move[] {
    this.translator.blame.note(goal);
    const next = branch.without(goal);
    switch (goal.kind) {
      case 'fact':
        return this.read(goal, next);
      case 'table':
        return this.readTable(goal, next);
      case 'now':
        next.bind(goal.args[0]!, NOW);
        return this.from(next);
      case 'compare':
        next.test(comparisonOf(goal, next));
        return this.from(next);
      default:
        return this.call(goal, next);
    }
  }

  private call(goal: CallGoal, next: Branch): Move[] {
    const { kind, callee, args } = goal;
    const operands = args.map((variable) => next.operandOf(variable));
    // As a test, its alternatives do not multiply the goals that follow.
    if (kind === 'not' || (operands.every(Boolean) && (next.goals.length > 0 || next.outputs.length > 0))) {
      const holds = (): Condition => this.translator.translate(callee, operands);
      const key = `${kind} ${callee.id} ${operands.map((operand) => keyOf(operand!)).join()}`;
      return [{ is: 'test', key, test: kind === 'not' ? () => not(holds()) : holds, next }];
    }
    return this.translator.expand(callee, args, next).flatMap((each) => this.from(each));
  }

  private read({ name, args }: GoalOf<'fact'>, branch: Branch): Move[] {
    const { catalog, symbols } = this.translator;
    const wanted = args.map((variable) => {
      const operand = branch.operandOf(variable);
      const types = operand ? [operand.type] : symbols.types.namesIn(branch.domainOf(variable).types);
      return { types, text: operand?.is === 'constant' ? operand.text : undefined };
    });
    return catalog.relationsFor(name, wanted).flatMap((relation) => this.readRelation(relation, args, branch.copy()));
  }

  private readRelation({ source, args }: Relation, variables: readonly number[], next: Branch): Move[] {
    const links = args.map((arg, i) =>
      arg.is === 'stored' ? linkOf(arg.column, arg, next.operandOf(variables[i]!)) : undefined,
    );
    const scan = this.scan(source, links);
    args.forEach((arg, i) => {
      const variable = variables[i]!;
      if (arg.is === 'constant') return next.bind(variable, arg);
      const column = columnOf(scan, arg.column, arg);
      if (!links[i]) next.test({ is: 'present', operand: column });
      next.bind(variable, column, links[i] !== undefined);
    });
    return this.scanning(scan, next);
  }

  private readTable({ table, tag, args, seed }: TableGoal, next: Branch): Move[] {
    const { cells } = table.shapes[tag]!;
    const columns = columnsOf(cells);
    const links = cells.map((cell, i) =>
      isStored(cell) ? linkOf(columns[i]!, cell, next.operandOf(args[i]!)) : undefined,
    );
    const last = links.at(-1);
    if (seed && last && same(last.to, seed)) links[links.length - 1] = { ...last, isSeed: true };
    const scan = this.scan(table.closure, links);
    next.test({ is: 'tagged', scan, tag });
    receive(next, args, cells, scan, links.map(Boolean));
    return this.scanning(scan, next);
  }

  private enumerate(variable: number, branch: Branch): Move[] {
    const constants = [...branch.domainOf(variable).values!.keys()].map((symbol) => this.translator.operandOf(symbol));
    return listOf(constants).flatMap(({ scan, value }) => {
      const next = branch.copy();
      next.bind(variable, value);
      // The list is the domain, so there is nothing to test.
      next.tests = [];
      return this.scanning(scan, next);
    });
  }

  private scanning(scan: Scan, next: Branch): Move[] {
    return next.isPossible ? [{ is: 'scan', key: `scan ${scan.id}`, scan, next }] : [];
  }

  private scan(source: Source, candidates: readonly (Link | undefined)[]): Scan {
    const links = candidates.filter((link) => link !== undefined);
    const key = links
      .map(({ column, kind, to, isSeed }) => `${column} ${kind} ${keyOf(to)} ${isSeed}`)
      .sort()
      .join();
    const isAnchored = source.is !== 'table' || links.some(({ to }) => isGrounded(to));
    return memoize(
      memoize(this.scans, source, () => new Map<string, Scan>()),
      key,
      () => scanOf(source, links, isAnchored),
    );
  }
}

/** A closure cannot start from the application's row, so a recursion that knows nothing else reads whole tables. */
function rankOf(goal: Pending, branch: Branch): number {
  if (goal.kind === 'table') return -1;
  const cost = costOf(goal, branch);
  if (goal.kind !== 'call' || !goal.callee.isRecursive) return cost;
  const isStart = (variable: number): boolean => isAnchor(variable, branch) && isGrounded(branch.operandOf(variable)!);
  return goal.args.some((variable) => branch.isBound(variable) && isStart(variable)) ? cost : Math.max(cost, SCAN_COST);
}

/** A constant such as a role's name is a test and not a link, so that clauses for several roles share a scan. */
function linkOf(column: string, { type, kind }: Sort, to: Operand | undefined): Link | undefined {
  const isName = to?.is === 'constant' && ['String', 'Boolean'].includes(to.type);
  return to?.type === type && !isName ? { column, type, kind, to } : undefined;
}

function comparisonOf({ operator, args, span }: GoalOf<'compare'>, branch: Branch): Condition {
  const [left, right] = args.map((variable) => branch.operandOf(variable)) as [Operand, Operand];
  if (operator === '!=') return not(equal(left, right));
  const areAll = (...types: string[]): boolean => types.includes(left.type) && types.includes(right.type);
  if (areAll('String') || areAll('Integer', 'Boolean')) return { is: 'compare', operator, left, right };
  throw untranslatable(`it may order ${left.type} against ${right.type}`, span, 'narrow the types with `matches`');
}

function keyOfTest(test: Condition): string {
  return JSON.stringify(test, (name, value: unknown) => (name === 'scan' ? (value as Scan).id : value));
}
