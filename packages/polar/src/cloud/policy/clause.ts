import type { ComparisonOperator } from '../../syntax/ast.js';
import type { Span } from '../../syntax/source.js';
import type { Domain } from './domain.js';

/** A variable is its position in the clause's `domains`. */
export type Variable = number;

/** One condition of a clause. All arguments are variables: types, constants and lists live in their domains. */
export type Goal<Callee> = { readonly args: readonly Variable[] } &
  // A fact's span is that of the call that it was written into, if any.
  (
    | { readonly kind: 'fact'; readonly name: string; readonly span?: Span }
    | { readonly kind: 'call' | 'not'; readonly callee: Callee; readonly span: Span }
    | { readonly kind: 'compare'; readonly operator: ComparisonOperator; readonly span: Span }
    | { readonly kind: 'now' }
  );

/** The head holds wherever all the goals do. Their order means nothing. */
export interface Clause<Callee> {
  readonly head: readonly Variable[];
  readonly goals: readonly Goal<Callee>[];
  readonly domains: readonly Domain[];
}

/** All the rules of one name and arity, or the part of a rule that stands under `or` or `not`. */
export interface Predicate {
  readonly clauses: Clause<Predicate>[];
}

/** Narrows and equates the variables of a clause in the making. */
export class Unifier {
  /** False once some variable has no value left. */
  isSatisfiable = true;
  private readonly domains: Domain[] = [];
  private readonly sameAs: Variable[] = [];

  /** Adds variables, and returns the number of the first. */
  add(domains: readonly Domain[]): Variable {
    const first = this.domains.length;
    for (const domain of domains) {
      this.sameAs.push(this.domains.push(domain) - 1);
      if (domain.isEmpty) this.isSatisfiable = false;
    }
    return first;
  }

  narrow(variable: Variable, domain: Domain): void {
    const root = this.rootOf(variable);
    this.domains[root] = this.domains[root]!.intersect(domain);
    if (this.domains[root].isEmpty) this.isSatisfiable = false;
  }

  equate(left: Variable, right: Variable): void {
    this.narrow(left, this.domains[this.rootOf(right)]!);
    this.sameAs[this.rootOf(right)] = this.rootOf(left);
  }

  /**
   * Numbers the variables in order of use, and gives each use of a constant its own.
   * Clauses that differ only in their domains then look alike, which is what lets them merge.
   */
  build<Callee>(head: readonly Variable[], goals: readonly Goal<Callee>[]): Clause<Callee> | undefined {
    if (!this.isSatisfiable) return undefined;
    const domains: Domain[] = [];
    const numbers = new Map<Variable, Variable>();
    const renumber = (variable: Variable): Variable => {
      const root = this.rootOf(variable);
      const domain = this.domains[root]!;
      if (domain.constant !== undefined || !numbers.has(root)) numbers.set(root, domains.push(domain) - 1);
      return numbers.get(root)!;
    };
    return {
      head: head.map(renumber),
      goals: goals.map((goal) => ({ ...goal, args: goal.args.map(renumber) })),
      domains,
    };
  }

  private rootOf(variable: Variable): Variable {
    let root = variable;
    while (this.sameAs[root] !== root) root = this.sameAs[root]!;
    return root;
  }
}
