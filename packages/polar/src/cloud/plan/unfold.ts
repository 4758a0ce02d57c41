import { Unifier, type Clause, type Goal } from '../policy/clause.js';
import type { Specialization } from './specializer.js';

type Flat = Clause<Specialization>;

// Past these, a call stays a call and gets a table, which keeps the work polynomial in the size of the policy.
const MOST_ALTERNATIVES = 256;
const MOST_COMBINATIONS = 32;
const MOST_GOALS = 48;

/** The same clause with its non-recursive calls replaced by their bodies: one clause for each combination. */
export function unfold(clause: Flat): Flat[] {
  if (clause.goals.some((goal) => goal.kind === 'call' && goal.callee.clauses.length === 0)) return [];

  let combinations: Flat[][] = [[]];
  let goalCount = clause.goals.length;
  const inlined: Goal<Specialization>[] = [];
  for (const goal of clause.goals) {
    if (goal.kind !== 'call' || goal.callee.isRecursive) continue;
    const { clauses } = goal.callee;
    const most = combinations.length === 1 || clauses.length === 1 ? MOST_ALTERNATIVES : MOST_COMBINATIONS;
    if (combinations.length * clauses.length > most) continue;
    const growth = Math.max(...clauses.map(({ goals }) => goals.length)) - 1;
    if (growth > 0 && goalCount + growth > MOST_GOALS) continue;
    goalCount += growth;
    inlined.push(goal);
    combinations = combinations.flatMap((chosen) => clauses.map((callee) => [...chosen, callee]));
  }
  return combinations.flatMap((chosen) => substitute(clause, inlined, chosen) ?? []);
}

export function substitute(
  clause: Flat,
  calls: readonly Goal<Specialization>[],
  bodies: readonly Flat[],
): Flat | undefined {
  const unifier = new Unifier();
  unifier.add(clause.domains);
  const goals = clause.goals.flatMap((goal) => {
    const body = bodies[calls.indexOf(goal)];
    if (!body) return isCertain(goal, clause) ? [] : [goal];
    const offset = unifier.add(body.domains);
    body.head.forEach((parameter, i) => unifier.equate(goal.args[i]!, parameter + offset));
    return body.goals.map((inner) => ({
      ...(inner.kind === 'fact' && goal.kind === 'call' && { span: goal.span }),
      ...inner,
      args: inner.args.map((variable) => variable + offset),
    }));
  });
  // One order for the same goals, whichever way the rules reached them.
  const sorted = goals.toSorted((a, b) => Number(labelOf(a) > labelOf(b)) - Number(labelOf(a) < labelOf(b)));
  return unifier.build(clause.head, sorted);
}

/** Whether a test passes whatever its arguments turn out to be. */
function isCertain(goal: Goal<Specialization>, { domains }: Flat): boolean {
  if (goal.kind === 'not') return goal.callee.clauses.length === 0;
  if (goal.kind !== 'compare' || goal.operator !== '!=') return false;
  return domains[goal.args[0]!]!.intersect(domains[goal.args[1]!]!).isEmpty;
}

/** Equal for goals that ask the same question of their arguments. */
export function labelOf(goal: Goal<Specialization>): string {
  switch (goal.kind) {
    case 'fact':
      return `fact ${goal.name}`;
    case 'compare':
      return goal.operator;
    case 'now':
      return 'now';
    default:
      return `${goal.kind} ${goal.callee.id}`;
  }
}
