import { existsSync } from 'node:fs';
import { isIPv4 } from 'node:net';
import { resolve } from 'node:path';
import { readEnvFile } from './env-file.js';
import { Environment } from './environment.js';
import { StartupError } from './startup-error.js';

export interface Settings {
  readonly port: number;
  readonly host: string;
  readonly dataDir: string;
  /** Of PostgreSQL. Without it, the data is in a SQLite file in `dataDir`. */
  readonly databaseUrl: string | undefined;
  /** Without it, sessions and rate limits are in the database. */
  readonly redisUrl: string | undefined;
  /** Without it, tokens are signed with the installation's own. */
  readonly jwtSecret: string | undefined;
  /** Whose `X-Forwarded-For` is believed. */
  readonly trustedProxies: string[];
  /** Front ends that GitCloud does not serve itself. */
  readonly origins: string[];
  /** Whether the demo users are created and may log in. */
  readonly demo: boolean;
}

/** The process's environment, with what it lacks taken from a `.env` file. */
export function loadEnvironment(): NodeJS.ProcessEnv {
  if (existsSync('.env')) for (const [name, value] of readEnvFile('.env')) process.env[name] ??= value;
  return process.env;
}

/** An empty variable counts as not set. */
export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const given = Object.fromEntries(Object.entries(environment).filter(([, value]) => value));
  const { data: env, error } = Environment.safeParse(given);
  if (error) throw new StartupError(error.issues.map(({ path, message }) => `${path.join()} ${message}`).join('; '));

  const isOpenToOthers = !isLoopback(env.HOST) || env.TRUST_PROXY.length > 0;
  return {
    port: env.PORT,
    host: env.HOST,
    dataDir: resolve(env.DATA_DIR),
    databaseUrl: env.DATABASE_URL,
    redisUrl: env.REDIS_URL,
    jwtSecret: env.JWT_SECRET,
    trustedProxies: env.TRUST_PROXY,
    origins: env.CORS_ORIGINS,
    demo: !isOpenToOthers && !isProduction(env.NODE_ENV),
  };
}

/** However it is spelt: `set NODE_ENV=production && npm start` on Windows leaves a space after it. */
function isProduction(environment = ''): boolean {
  return /prod/i.test(environment);
}

function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
}
