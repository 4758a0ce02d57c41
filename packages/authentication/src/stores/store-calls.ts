import { isPromiseLike, StoreUnavailableError, type Awaitable } from '../../../polar/src/index.js';
import type { Deadline } from './store.js';

const MOST_WAITING = 10_000;

/**
 * Bounds the calls to a store, and makes any failure an outage. Once the store has been silent for a whole time-out,
 * calls are refused at once instead of piling up in its driver, but for one at a time that finds out if it is back.
 */
export class StoreCalls {
  #waiting = 0;
  #answers = 0;
  #isSilent = false;

  constructor(private readonly timeoutMs: number) {}

  /** Synchronous if the store is. `what` names the part of the store, for the error. */
  run<T>(what: string, call: () => Awaitable<T>): Awaitable<T> {
    try {
      if (this.#isSilent && this.#waiting > 0) throw new Error('It has stopped answering');
      if (this.#waiting >= MOST_WAITING) throw new Error(`${MOST_WAITING} calls are already waiting for it`);
      const answer = call();
      return isPromiseLike(answer) ? this.#wait(what, answer) : answer;
    } catch (cause) {
      throw new StoreUnavailableError(what, { cause });
    }
  }

  async write<T>(what: string, call: (deadline: Deadline) => Awaitable<T>): Promise<T> {
    return this.run(what, () => call(performance.now() + this.timeoutMs));
  }

  #wait<T>(what: string, answer: PromiseLike<T>): Promise<T> {
    const answersBefore = this.#answers;
    let isWaiting = true;
    this.#waiting++;

    return new Promise((resolve, reject) => {
      const fail = (cause: unknown): void => reject(new StoreUnavailableError(what, { cause }));
      const stopWaiting = (): void => {
        if (isWaiting) this.#waiting--;
        isWaiting = false;
        clearTimeout(timer);
      };
      const giveUp = (): void => {
        if (!isWaiting) return;
        stopWaiting();
        if (this.#answers === answersBefore) this.#isSilent = true;
        fail(new Error(`No answer in ${this.timeoutMs} ms`));
      };
      // After a stall of this process, timers run before the answers that arrived meanwhile are read.
      const timer = setTimeout(() => setImmediate(giveUp), this.timeoutMs).unref();

      answer.then(
        (value) => {
          this.#answers++;
          this.#isSilent = false;
          stopWaiting();
          resolve(value);
        },
        (cause) => {
          stopWaiting();
          fail(cause);
        },
      );
    });
  }
}
