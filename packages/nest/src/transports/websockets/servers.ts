import { refusalOf } from '../../errors/to-http-exception.js';
import { ask, isObject, valueAt } from '../foreign-objects.js';

type Verdict = (admitted: boolean, status?: number, message?: string, headers?: Record<string, string>) => void;
type VerifyClient = (info: { readonly req: object }, verdict: Verdict) => unknown;

/** Has socket.io or `ws` wait for `check` before it connects a client, so that a refused one hears no broadcast. */
export function checkBeforeConnecting(server: object, check: (client: object) => Promise<void>): void {
  if ('use' in server) {
    ask(server, 'use', (socket: object, next: (error?: Error) => void) => {
      check(socket).then(
        () => next(),
        (error: unknown) => {
          const data = refusalOf(error);
          next(Object.assign(new Error(data.message), { data }));
        },
      );
    });
    return;
  }

  const options = valueAt(server, 'options');
  if (!isObject(options) || !('verifyClient' in options)) return;
  const theirs = options.verifyClient as VerifyClient | null;
  const ours: VerifyClient = (info, verdict) => {
    check(info.req)
      .then(() => (theirs?.length === 2 ? theirs(info, verdict) : verdict(!theirs || !!theirs(info, verdict))))
      .catch((error: unknown) => {
        const { statusCode, message } = refusalOf(error);
        verdict(false, statusCode, message, statusCode === 401 ? { 'WWW-Authenticate': 'Bearer' } : undefined);
      });
  };
  options.verifyClient = ours;
}
