import { DecisiveQueue } from '../../explain/decisive-queue.js';
import { EXPLANATION_LIMITS, type Draft, type Explanation } from '../../explain/explanation.js';

interface Pending {
  readonly copy: Draft;
  readonly children: readonly Draft[];
  readonly depth: number;
  readonly isDecisive: boolean;
}

/** A copy within the limits, in which children that several nodes share stand once. Those in `partial` lack some. */
export function prune(tree: Draft, partial: WeakSet<readonly Draft[]>): Explanation {
  const root: Draft = { ...tree, children: [] };
  const queue = new DecisiveQueue<Pending>();
  const copied = new Set<readonly Draft[]>();
  let [size, truncated] = [1, false];
  queue.add({ copy: root, children: tree.children, depth: 0, isDecisive: true });
  for (const { copy, children, depth, isDecisive } of queue) {
    // A way is never parted from its conditions.
    const isWay = copy.kind === 'rule' || copy.kind === 'and';
    const isFull = !isWay && (size >= EXPLANATION_LIMITS.nodes || depth >= EXPLANATION_LIMITS.depth);
    if (children.length > 0 && (copied.has(children) || isFull)) copy.omitted = isFull ? 'limit' : 'repeated';
    else {
      if (partial.has(children)) copy.omitted = 'limit';
      copied.add(children);
      size += children.length;
      for (const child of children) {
        const pending = {
          copy: { ...child, children: [] },
          children: child.children,
          depth: depth + Number(copy.kind === 'call'),
          isDecisive: isDecisive && (child.holds === copy.holds) !== (copy.kind === 'not'),
        };
        copy.children.push(pending.copy);
        queue.add(pending);
      }
    }
    truncated ||= copy.omitted === 'limit';
  }
  return { allowed: root.holds, truncated, root };
}
