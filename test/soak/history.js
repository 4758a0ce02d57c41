/** The states of something that changes one step at a time. It knows what a request may have met, without a clock. */
export class History {
  #states;
  #acknowledged = 0;

  constructor(first) {
    this.#states = [first];
  }

  get latest() {
    return this.#states.at(-1);
  }

  /** The edited state may be met from now on, and the one before it only until `send` has been answered. */
  async change(edit, send) {
    const next = structuredClone(this.latest);
    edit(next);
    this.#states.push(next);
    await send();
    this.#acknowledged++;
  }

  /** Call it before sending a request, and the result once it is answered, for the states that it may have met. */
  watch() {
    const oldest = this.#acknowledged;
    return () => this.#states.slice(oldest);
  }
}
