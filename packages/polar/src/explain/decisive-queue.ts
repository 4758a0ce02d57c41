/**
 * The nodes of a tree that are still to be filled in, level by level. The decisive ones come first, since the tree may
 * be full before the end. A node is decisive if it, and each node above it, is why its parent came out as it did.
 */
export class DecisiveQueue<Item extends { readonly isDecisive: boolean }> {
  private readonly decisive: Item[] = [];
  private readonly others: Item[] = [];

  add(item: Item): void {
    (item.isDecisive ? this.decisive : this.others).push(item);
  }

  /** Also gives those that are added on the way. */
  *[Symbol.iterator](): Iterator<Item> {
    for (let next; (next = this.decisive.shift() ?? this.others.shift());) yield next;
  }
}
