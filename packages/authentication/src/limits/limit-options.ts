import type { Duration } from '../../../polar/src/index.js';
import type { Authentication } from '../identity/authentication.js';

/** At most `limit` in each `window`, which starts with the first. */
export interface Rate {
  readonly limit: number;
  readonly window: Duration;
}

/** `false` switches off one limit, or all of an endpoint's. */
type Limits<Name extends string> = Readonly<Partial<Record<Name, Rate | false>>> | false;

/** The limits of the /auth endpoints. */
export interface EndpointLimitOptions {
  /** Failed checks of a password or a client's secret. In this order: 5 in 5 minutes, and 50 and 100 in 15. */
  readonly login?: Limits<'perAccountAndAddress' | 'perAccount' | 'perAddress'>;
  /** Requests for a reset token. In this order: 3 and 10 in 15 minutes. */
  readonly forgotPassword?: Limits<'perEmail' | 'perAddress'>;
  /** Outside logins that are begun: 100 in 5 minutes. */
  readonly oauth?: Limits<'perAddress'>;
  /** Registrations, which have no limit by default. */
  readonly register?: Limits<'perAddress'>;
  /** How many leading bits of an IPv6 address make one client. Defaults to 64. */
  readonly ipv6Prefix?: number;
}

/** What the `key` function of a route's limit is given. */
export interface RateLimitContext<Request> {
  readonly request: Request;
  readonly authentication: Authentication;
  /** The client's IPv4 address, or its IPv6 prefix. */
  readonly address: string;
}

/** The limit of one of your own routes. */
export interface RateLimitOptions<Request = unknown> extends Rate {
  /** Whose requests count together. Defaults to `address`, which also stands in where there is no user or key. */
  readonly key?: 'address' | 'user' | ((context: RateLimitContext<Request>) => string | number | undefined);
  /** Limits with the same name and rate share their counters. */
  readonly name?: string;
}
