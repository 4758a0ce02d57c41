import { draft, EXPLANATION_LIMITS, oneLine, shortened, type Draft } from '../../explain/explanation.js';
import type { Span } from '../../syntax/source.js';
import type { Machine } from '../solve/machine.js';

/** A rule, or a branch of an `or` or a `not`, with those of its conditions that have held so far. */
interface Way {
  readonly kind: 'rule' | 'and';
  readonly text: string;
  readonly span: Span;
  readonly held: readonly Draft[];
  readonly owner: Attempt;
}

/** A condition that is being tried. */
interface Attempt {
  readonly node: Draft;
  readonly way: Way | undefined;
  /** How many conditions it stands inside. */
  readonly depth: number;
  /** How many tests had been put off before it. */
  readonly suspensionCount: number;
  /** What its lookups gave, by their text. */
  readonly seen: Map<string, string>;
  readonly wayCounts: Map<string, number>;
}

// A search may try millions of ways. Once this many are written down, only those near the root still are in full.
const MOST_WAYS_IN_FULL = 20_000;
const DEEPEST_ALWAYS_IN_FULL = 2;

const tracers = new WeakMap<Machine, Tracer>();

/** A search that only tries the heads of rules has none. */
export function tracerOf(machine: Machine): Tracer | undefined {
  return tracers.get(machine);
}

/** Follows a search, going back when it does, and writes down each way as it succeeds or fails. */
export class Tracer {
  /** The lists of children that lack some ways. A condition's node is copied each time that it holds, and they are shared. */
  readonly partial = new WeakSet<readonly Draft[]>();
  private position: Way | Attempt;
  private waysWritten = 0;

  constructor(
    private readonly machine: Machine,
    root: Draft,
  ) {
    this.position = this.attemptAt(root, undefined);
    tracers.set(machine, this);
  }

  beginWay(kind: Way['kind'], text: string, span: Span): void {
    this.moveTo({ kind, text, span, held: [], owner: this.position as Attempt });
  }

  endWay(): void {
    const way = this.position as Way;
    this.record(way, true, way.held);
    this.moveTo(way.owner);
  }

  enter(node: Draft): void {
    const way = this.position as Way;
    const attempt = this.attemptAt(node, way);
    this.moveTo(attempt);
    this.machine.onBacktrack(() => {
      if (node.holds && node.error === undefined) return;
      this.record(way, false, [...way.held, withLookups({ ...node, holds: false }, attempt)]);
    });
  }

  /** A condition may hold many times, with other values each time. Without `text` it is not worth showing. */
  exit(text: string | undefined): void {
    const attempt = this.position as Attempt;
    const { node, way } = attempt;
    node.holds = true;
    const shown = text === undefined ? [] : [withLookups(this.asPassed(attempt, text), attempt)];
    this.moveTo({ ...way!, held: [...way!.held, ...shown] });
  }

  see(lookup: Span, value: string): void {
    if ('seen' in this.position) this.position.seen.set(oneLine(lookup), value);
  }

  raise(error: unknown): void {
    const { node } = 'node' in this.position ? this.position : this.position.owner;
    node.error = String(error instanceof Error ? error.message : error).split('\n', 1)[0];
  }

  private moveTo(next: Way | Attempt): void {
    const { position } = this;
    this.position = next;
    this.machine.onBacktrack(() => (this.position = position));
  }

  private attemptAt(node: Draft, way: Way | undefined): Attempt {
    const [depth, suspensionCount] = [way ? way.owner.depth + 1 : 0, this.machine.suspensions.length];
    return { node, way, depth, suspensionCount, seen: new Map(), wayCounts: new Map() };
  }

  /** A test that lacks a value is put off. If it fails in the end, so does the condition that supplies the value. */
  private asPassed({ node, suspensionCount }: Attempt, text: string): Draft {
    const isTest = node.kind === 'test' || node.kind === 'not';
    const isPutOff = isTest && this.machine.suspensions.slice(suspensionCount).some(({ isOpen }) => isOpen);
    return isPutOff ? { ...node, kind: 'test', text: `${text} (waits for a value)`, children: [] } : { ...node, text };
  }

  private record({ kind, text, span, owner }: Way, holds: boolean, conditions: readonly Draft[]): void {
    const { node, depth, wayCounts } = owner;
    // A `not` that had to wait for a value runs inside the condition that supplied it.
    if (node.kind === 'test' || (node.kind === 'call') !== (kind === 'rule')) return;
    const key = `${holds} ${span.source.name} ${span.start}`;
    const count = (wayCounts.get(key) ?? 0) + 1;
    wayCounts.set(key, count);
    const isInFull = this.waysWritten < MOST_WAYS_IN_FULL || depth <= DEEPEST_ALWAYS_IN_FULL;
    if (count > (isInFull ? EXPLANATION_LIMITS.ways : Number(holds))) return void this.partial.add(node.children);
    this.waysWritten++;
    if (kind === 'and' && conditions.length === 1) node.children.push(conditions[0]!);
    else node.children.push({ ...draft(kind, text, holds, span), children: [...conditions] });
  }
}

function withLookups(node: Draft, { seen }: Attempt): Draft {
  const values = [...seen].map(([lookup, value]) => `${lookup} is ${value}`);
  return { ...node, text: shortened(values.length > 0 ? `${node.text}, where ${values.join(', ')}` : node.text) };
}
