import type { IncomingHttpHeaders } from 'node:http';
import { urlOf } from './cross-site.js';

// Narrower than `isLoopback` in http/addresses.ts on purpose. That says where traffic goes, and a miss there could let
// an issuer point us at this machine. A match here takes `Secure` off a cookie, so it is only what developers type.
const DEVELOPMENT_HOST = /^(localhost|127\.0\.0\.1|\[::1\])$/;
const PROXY_HEADERS = ['forwarded', 'x-forwarded-for', 'x-forwarded-proto', 'x-forwarded-host', 'x-real-ip'];

/**
 * Whether a browser is talking plain HTTP to its own machine, where not every browser keeps a Secure cookie. `Host`
 * alone would not show it, since a proxy in front of a public site may rewrite that.
 */
export function isPlainLocalhost(headers: IncomingHttpHeaders): boolean {
  if (!isDevelopmentOrigin(`http://${headers.host}`)) return false;
  if (headers.origin !== undefined) return isDevelopmentOrigin(headers.origin);
  // The return from an outside login is a navigation, which names no origin.
  const isDirect = PROXY_HEADERS.every((name) => headers[name] === undefined);
  return headers['sec-fetch-mode'] === 'navigate' && isDirect && process.env.NODE_ENV !== 'production';
}

function isDevelopmentOrigin(origin: string): boolean {
  const url = urlOf(origin);
  return url?.protocol === 'http:' && DEVELOPMENT_HOST.test(url.hostname);
}
