import { fileURLToPath } from 'node:url';
import type { SecurityModuleOptions } from 'nest-portcullis';
import { RedisStore } from 'nest-portcullis/redis';
import { SqlStore, type SqlFactSource } from 'nest-portcullis/sql';
import type { Tables } from '../database/tables.js';
import type { Backends } from '../startup/backends.js';
import type { Settings } from '../startup/settings.js';
import { passwordEncoder } from '../users/password-encoder.js';
import { GitCloudUserDetails } from '../users/user-details.service.js';

const POLICY_FILE = fileURLToPath(new URL('../../authorization.polar', import.meta.url));

export function securityOptions(
  settings: Settings,
  { db, redis, installation }: Backends,
  facts: SqlFactSource<Tables>,
): SecurityModuleOptions {
  return {
    jwt: {
      secret: settings.jwtSecret ?? installation.secret,
      issuer: 'gitcloud',
      // Anyone could have had a token from the demo, so outside it those are for the wrong audience.
      audience: settings.demo ? 'gitcloud-demo' : 'gitcloud',
    },

    users: new GitCloudUserDetails(db, settings),
    passwordEncoder,
    endpoints: { changePassword: true },
    // A page gets its refresh token in a cookie that it cannot read; any other client gets it in the body.
    browser: { apiClients: true, origins: settings.origins },

    store: redis ? new RedisStore(redis, { prefix: `gitcloud:${installation.name}:` }) : new SqlStore(db),
    storeTimeout: '2s',
    // A disabled account is shut out even if Redis was lost before its sessions could be ended.
    sessions: { reloadUser: true },

    policy: { files: [POLICY_FILE], facts, hideUnreadable: true },
    strict: true,
  };
}
