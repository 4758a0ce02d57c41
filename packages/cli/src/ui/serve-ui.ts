import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ToolOptions } from '../../../polar/src/index.js';
import { messageOf, UsageError } from '../shell/usage-error.js';
import { SECURITY_HEADERS } from './guard.js';
import { ReplayedLog } from './replayed-log.js';
import { answer, refusal } from './routes.js';
import { SavedPolicy } from './saved-policy.js';

/** The options of `serveUi`. */
export interface UiOptions {
  /** The path of a decision log. */
  readonly log: string;
  readonly policy: ToolOptions;
  /** A free one by default. */
  readonly port?: number;
}

/** A running server of the page. */
export interface UiServer {
  readonly url: string;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';
const POLL_INTERVAL = 100;

/** Serves the page for a decision log on loopback, and follows the log and the policy's files until it is closed. */
export async function serveUi(options: UiOptions): Promise<UiServer> {
  const policy = await SavedPolicy.load(options.policy);
  const log = await ReplayedLog.open(options.log, () => policy.current.engine);

  const server = createServer((request, response) => {
    void answer(request, log, policy)
      .catch((error: unknown) => refusal(500, messageOf(error)))
      .then(({ status, type, body }) => {
        response.writeHead(status, {
          ...SECURITY_HEADERS,
          Allow: 'GET, HEAD',
          'Content-Type': `${type}; charset=utf-8`,
        });
        response.end(body);
      });
  });
  const port = await listen(server, options.port ?? 0);

  const followLog = async (): Promise<void> => {
    while (server.listening) {
      const hasMore = await log.step();
      if (!hasMore) await sleep(POLL_INTERVAL);
    }
  };
  const following = followLog();
  const stopWatching = policy.watch();
  return {
    url: `http://${LOOPBACK}:${port}/`,
    async close() {
      stopWatching();
      server.close().closeAllConnections();
      await following;
    },
  };
}

async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (cause) {
    const isBusy = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new UsageError(
      `port ${port} ${isBusy ? 'is in use; choose another' : `cannot be used: ${messageOf(cause)}`}`,
      { cause },
    );
  }
  return (server.address() as AddressInfo).port;
}
