import type * as Flexible from 'rate-limiter-flexible';
// Its manual says to extend this class, which its index leaves out. The index would also load every other backend.
// @ts-expect-error Only the index has types.
import StoreAbstract from 'rate-limiter-flexible/lib/RateLimiterStoreAbstract.js';
// @ts-expect-error Only the index has types.
import Res from 'rate-limiter-flexible/lib/RateLimiterRes.js';
import { toSeconds } from '../../../polar/src/index.js';
import { RateLimitError } from '../errors/rate-limit-error.js';
import { checkInteger } from '../options/check-options.js';
import { digestOf } from '../stores/encoding.js';
import type { Count } from '../stores/store.js';
import type { AddToCounter } from '../stores/stores.js';
import type { Rate } from './limit-options.js';

const RateLimiterRes = Res as typeof Flexible.RateLimiterRes;

/** One counted attempt. */
export interface Attempt {
  /** Set if it was one too many. */
  readonly refusal: RateLimitError | undefined;
  /** Takes it off the count again. */
  refund(): Promise<void>;
}

/** The rate in the library's terms. */
export function readRate(path: string, { limit, window }: Rate): { points: number; duration: number } {
  checkInteger(`${path}.limit`, limit, 1, 1_000_000_000);
  return { points: limit, duration: toSeconds(`${path}.window`, window, 1) };
}

/**
 * One limit, as a backend of rate-limiter-flexible over the application's store. The library's own backends would not
 * do: the one in memory is unbounded and keeps a timer for each key, and those for SQL each need a particular driver.
 */
export class Limiter extends (StoreAbstract as typeof Flexible.RateLimiterStoreAbstract) {
  /** `name` must be the same in every process. */
  constructor(
    name: string,
    rate: ReturnType<typeof readRate>,
    private readonly add: AddToCounter,
  ) {
    const keyPrefix = digestOf(`${rate.points}/${rate.duration} ${name}`).slice(0, 16);
    super({ ...rate, keyPrefix, storeClient: add });
  }

  /** Counts first and judges after, so that parallel attempts cannot all see room for one more. */
  async count(subject: string): Promise<Attempt> {
    const key = digestOf(subject);
    const startedAt = Date.now();
    const { consumedPoints, msBeforeNext } = await this.consume(key).catch((outcome: unknown) => {
      if (outcome instanceof RateLimiterRes) return outcome;
      throw outcome;
    });
    const isAllowed = consumedPoints <= this.points;
    return {
      refusal: isAllowed ? undefined : new RateLimitError(Math.max(1, Math.ceil(msBeforeNext / 1000))),
      refund: async () => {
        // In a later window it would pay for some other attempt.
        if (Date.now() < startedAt + msBeforeNext) await this.reward(key);
      },
    };
  }

  protected _upsert(key: string, points: number, windowMs: number): Promise<Count> {
    return this.add(key, points, windowMs);
  }

  protected _getRateLimiterRes(_key: string, _points: number, { count, msLeft }: Count): object {
    return new RateLimiterRes(Math.max(0, this.points - count), msLeft, count);
  }
}
