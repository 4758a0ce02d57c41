import { checkOptions } from '../options/check-options.js';
import type { Rate, EndpointLimitOptions } from './limit-options.js';
import { readRate } from './limiter.js';

/**
 * Each endpoint's limits, in the order in which they are counted. An address that is over its limit then adds no counters
 * to the store, and one that is over its limit for an account cannot use up that account's and lock its owner out.
 */
const DEFAULTS = {
  login: {
    perAddress: { limit: 100, window: '15m' },
    perAccountAndAddress: { limit: 5, window: '5m' },
    perAccount: { limit: 50, window: '15m' },
  },
  forgotPassword: { perAddress: { limit: 10, window: '15m' }, perEmail: { limit: 3, window: '15m' } },
  oauth: { perAddress: { limit: 100, window: '5m' } },
  // Every request counts, so a default would trip up an application's own tests.
  register: { perAddress: false },
} as const;

export type LimitedEndpoint = keyof typeof DEFAULTS;

type LimitName = 'perAddress' | 'perAccountAndAddress' | 'perAccount' | 'perEmail';

/** Those of an endpoint that are switched on. */
export type Rates = readonly (readonly [LimitName, Rate])[];

export const LIMITED_ENDPOINTS = Object.keys(DEFAULTS) as LimitedEndpoint[];

export function readRates(endpoint: LimitedEndpoint, options: EndpointLimitOptions): Rates {
  const path = `rateLimits.${endpoint}`;
  const { [endpoint]: given = {} } = options as Record<string, Record<string, Rate | false | undefined> | false>;
  if (given === false) return [];
  checkOptions(path, given, Object.keys(DEFAULTS[endpoint]));

  const rates: [LimitName, Rate][] = [];
  for (const [name, fallback] of Object.entries<Rate | false>(DEFAULTS[endpoint])) {
    const { [name]: rate = fallback } = given;
    if (rate === false) continue;
    checkOptions(`${path}.${name}`, rate, ['limit', 'window']);
    readRate(`${path}.${name}`, rate);
    rates.push([name as LimitName, rate]);
  }
  return rates;
}
