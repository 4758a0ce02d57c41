import { randomUUID } from 'node:crypto';
import { ServerClock, type Deadline } from '../../authentication/src/index.js';

/** What we use of an ioredis client. The library itself is never imported. */
export interface RedisClient {
  readonly status: string;
  readonly isCluster?: boolean;
  mget(keys: string[]): Promise<(string | null)[]>;
  eval(script: string, numberOfKeys: number, ...args: (string | number)[]): Promise<unknown>;
  time(): Promise<readonly (string | number)[]>;
}

const STARTING = ['wait', 'connecting', 'connect'];

/** The application's client, with our prefix on every key. */
export class Connection {
  #hasBeenReady = false;
  readonly #clock = new ServerClock(async () => {
    const [seconds, microseconds] = await this.#connected().time();
    return Number(seconds) * 1000 + Number(microseconds) / 1000;
  });

  constructor(
    private readonly client: RedisClient,
    private readonly prefix: string,
  ) {}

  async getAll(keys: readonly string[]): Promise<(string | null)[]> {
    return this.#connected().mget(keys.map((key) => this.prefix + key));
  }

  /** Runs one of `scripts.ts`. The prefix goes as a key, so that ioredis puts its own `keyPrefix` before it. */
  async run<Reply>(script: string, args: readonly (string | number)[], deadline?: Deadline): Promise<Reply> {
    const latest = await this.#clock.timeOf(deadline);
    try {
      return (await this.#connected().eval(script, 1, this.prefix, ...args, latest)) as Reply;
    } catch (error) {
      this.#clock.distrust();
      throw error;
    }
  }

  /** For a script that would do or answer something else the second time. */
  runOnce<Reply>(script: string, args: readonly (string | number)[], deadline?: Deadline): Promise<Reply> {
    return this.run(script, [...args, randomUUID()], deadline);
  }

  /** ioredis would queue a command until the server is back. That is wanted only while it first connects. */
  #connected(): RedisClient {
    const { status } = this.client;
    if (status === 'ready') this.#hasBeenReady = true;
    else if (this.#hasBeenReady || !STARTING.includes(status)) throw new Error(`Redis is not connected (${status})`);
    return this.client;
  }
}
