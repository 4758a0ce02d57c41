import { createHash } from 'node:crypto';

/** Choices that follow from the seed and the name alone, however the others' requests interleave. */
export function diceFor(seed, name) {
  let turn = 0;
  const below = (limit) => createHash('sha256').update(`${seed} ${name} ${turn++}`).digest().readUInt32BE() % limit;
  return { oneIn: (odds) => below(odds) === 0, pick: (items) => items[below(items.length)] };
}
