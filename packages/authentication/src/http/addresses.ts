import { ConfigurationError } from '../../../polar/src/index.js';

// URL has by now written every spelling of an IP address in its usual form.
const LOOPBACK = /^(localhost|\[::1\]|127(\.\d+){3})$/;

/** Whether traffic to `url` stays on this machine, which holds for all of 127.0.0.0/8. */
export function isLoopback(url: URL): boolean {
  return LOOPBACK.test(url.hostname);
}

/** An address for keys, codes or secrets. Whoever can read or change them on their way can sign in as anyone. */
export function trustedUrl(what: string, address: unknown): URL {
  if (typeof address !== 'string' || /\s/.test(address) || !URL.canParse(address)) {
    throw new ConfigurationError(`${what} must be a URL, as a string without spaces`);
  }
  const url = new URL(address);
  if (url.protocol !== 'https:' && !(url.protocol === 'http:' && isLoopback(url))) {
    throw new ConfigurationError(`${what} must use https, unless it is on loopback`);
  }
  if (url.username || url.password) throw new ConfigurationError(`${what} must not hold a username or password`);
  return url;
}

/** For messages and logs, so without the query, which may hold a secret. */
export function shown({ origin, pathname }: URL): string {
  return origin + pathname;
}
