import { groupBy, type Opening, type Span, type Specialization, type Symbols } from '../../../polar/src/index.js';
import type { Dialect } from '../database/dialects/dialect.js';
import { and, cheapestFirst, FALSE, or, partsOf, TRUE } from '../query/logic.js';
import { keyOf, type Condition, type Operand, type Scan } from '../query/query.js';
import { tidyExists } from '../query/simplify.js';
import { TooLarge } from '../query/too-large.js';
import { Branch, inlineEach, type Constants } from './branch.js';
import { constantOf, type Catalog } from './catalog.js';
import { Moves, type Move } from './moves.js';
import { Recursion } from './recursion.js';
import { Blame, neverBound } from './refusals.js';

/** A select in the making. An output that nothing binds is an opening; `untested` is a test that waits for it. */
export interface Derivation {
  readonly scans: readonly Scan[];
  readonly where: Condition;
  readonly outputs: readonly (Operand | Opening)[];
  readonly untested?: Span;
}

const MOST_MOVES = 20_000;
const MOST_SCANS = 600;

/** Turns specialized clauses into a query tree. Clauses that start alike share a subquery, as they would by hand. */
export class Translator implements Constants {
  readonly recursion: Recursion;
  readonly blame = new Blame();
  private moveCount = 0;
  private scanCount = 0;

  constructor(
    readonly symbols: Symbols,
    readonly catalog: Catalog,
    dialect: Dialect,
  ) {
    this.recursion = new Recursion(this, dialect);
  }

  operandOf(symbol: number): Operand {
    return constantOf(this.symbols.valueOf(symbol), this.catalog);
  }

  /** The condition under which a predicate holds. An argument that its specialization fixes may be left out. */
  translate(predicate: Specialization, args: readonly (Operand | undefined)[]): Condition {
    const branch = new Branch(this);
    const variables = predicate.domains.map((domain) => branch.variable(domain));
    for (const [i, arg] of args.entries()) if (arg) branch.bind(variables[i]!, arg);
    // The caller has already tested the arguments against these domains.
    branch.tests = branch.tests.filter((test) => test === FALSE);
    return this.holds(this.expand(predicate, variables, branch));
  }

  /** The branches that a call leads to. */
  expand(callee: Specialization, args: readonly number[], caller: Branch): Branch[] {
    return callee.isRecursive ? this.recursion.expand(callee, args, caller) : inlineEach(callee.clauses, args, caller);
  }

  /** The condition under which some branch holds. */
  holds(branches: readonly Branch[]): Condition {
    const groups = this.movesOf(branches);
    if (groups.some(([move]) => move.is === 'end' && move.next.goals.length === 0)) return TRUE;
    const alternatives = groups.map((alike) => {
      const [move] = alike;
      if (move.is === 'end') throw neverBound(untestedIn(move.next)!);
      const rest = this.holds(alike.map(({ next }) => next));
      if (rest === FALSE) return FALSE;
      return move.is === 'scan' ? tidyExists(move.scan, rest) : and(move.test(), rest);
    });
    return cheapestFirst(partsOf('or', or(alternatives)));
  }

  /** The rows of the branches' outputs. With `mayOverstate`, goals that would read a whole table are left out. */
  derive(branches: readonly Branch[], mayOverstate = false): Derivation[] {
    const isComplete = (branch: Branch): boolean => branch.outputs.every((output) => branch.isBound(output));
    const outputsOf = (branch: Branch): Operand[] => branch.outputs.map((output) => branch.operandOf(output)!);
    const possible = branches.filter((branch) => branch.isPossible);

    const complete = groupBy(possible.filter(isComplete), (branch) => outputsOf(branch).map(keyOf).join()).map(
      (alike) => ({
        scans: [],
        where: mayOverstate ? or(alike.map(({ tests }) => and(...tests))) : this.holds(alike),
        outputs: outputsOf(alike[0]),
      }),
    );
    const others = this.movesOf(
      possible.filter((branch) => !isComplete(branch)),
      mayOverstate,
    ).flatMap((alike): Derivation[] => {
      const [move] = alike;
      if (move.is === 'end') return alike.map(({ next }) => openDerivation(next, mayOverstate));
      const rest = this.derive(
        alike.map(({ next }) => next),
        mayOverstate,
      );
      if (move.is === 'scan') return rest.map((each) => ({ ...each, scans: [move.scan, ...each.scans] }));
      const test = rest.length > 0 ? move.test() : FALSE;
      return rest.map((each) => ({ ...each, where: and(test, each.where) }));
    });
    return [...complete, ...others].filter(({ where }) => where !== FALSE);
  }

  /** Keeps a policy that multiplies out from costing unbounded time here, or in the database's planner. */
  spend(): void {
    if (++this.moveCount > MOST_MOVES) throw new TooLarge('it multiplies out into too many alternatives');
  }

  private movesOf(branches: readonly Branch[], mayOverstate = false): [Move, ...Move[]][] {
    const moves = new Moves(this, mayOverstate);
    const groups = groupBy(
      branches.flatMap((branch) => moves.from(branch)),
      (move) => move.key,
    );
    this.scanCount += groups.filter(([move]) => move.is === 'scan').length;
    if (this.scanCount > MOST_SCANS) throw new TooLarge(`it needs more than ${MOST_SCANS} reads of tables`);
    return groups;
  }
}

function untestedIn({ goals }: Branch): Span | undefined {
  return goals.find((goal) => goal.kind === 'compare' || 'callee' in goal)?.span;
}

function openDerivation(branch: Branch, mayOverstate: boolean): Derivation {
  const roots = branch.outputs.map((output) => branch.rootOf(output));
  const outputs = roots.map(
    (root) => branch.operandOf(root) ?? { group: roots.indexOf(root), types: branch.domainOf(root).types },
  );
  return { scans: [], where: TRUE, outputs, untested: mayOverstate ? undefined : untestedIn(branch) };
}
