import { readAnswer } from '../http/read-answer.js';
import { providerOutage } from './provider-failures.js';

const LONGEST_ANSWER = 1_048_576;

/** A `fetch` for which no answer, half an answer, 429 and 5xx are all an outage of `provider`. */
export function providerFetch(provider: string, timeoutMs: number): (url: string, init: object) => Promise<Response> {
  return async (url, init) => {
    try {
      // In place of openid-client's own signal, whose time-out is in seconds.
      const response = await fetch(url, { ...init, signal: AbortSignal.timeout(timeoutMs) });
      const { status, headers } = response;
      const body = await readAnswer(new URL(url), response, LONGEST_ANSWER);
      if (status === 429 || status >= 500) throw new Error(`${new URL(url).pathname} answered ${status}`);
      return new Response(body.length > 0 ? body : null, { status, headers });
    } catch (cause) {
      throw providerOutage(provider, cause);
    }
  };
}
