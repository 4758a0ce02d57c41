import type { Predicate } from './clause.js';
import type { CloudPolicy } from './cloud-policy.js';

/** The names of the facts of which one more could bring about a grant, and of those for which it could end one. */
export interface Polarity {
  readonly granting: ReadonlySet<string>;
  readonly denying: ReadonlySet<string>;
}

const polarities = new WeakMap<CloudPolicy, Polarity>();

export function polarityOf(policy: CloudPolicy): Polarity {
  const known = polarities.get(policy);
  if (known) return known;
  const positive = { reached: new Set<Predicate>(), names: new Set<string>() };
  const negative = { reached: new Set<Predicate>(), names: new Set<string>() };
  const pending: [Predicate, isNegated: boolean][] = [[policy.predicate('allow', 3), false]];
  for (const [predicate, isNegated] of pending) {
    const { reached, names } = isNegated ? negative : positive;
    if (reached.has(predicate)) continue;
    reached.add(predicate);
    for (const goal of predicate.clauses.flatMap(({ goals }) => goals)) {
      if (goal.kind === 'fact') names.add(goal.name);
      else if ('callee' in goal) pending.push([goal.callee, isNegated !== (goal.kind === 'not')]);
    }
  }
  const polarity = { granting: positive.names, denying: negative.names };
  polarities.set(policy, polarity);
  return polarity;
}
