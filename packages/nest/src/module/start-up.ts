import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import { Authenticator } from '../../../authentication/src/index.js';
import { ConfigurationError } from '../../../polar/src/index.js';
import { findUsers } from './find-users.js';
import { logger } from './logger.js';
import { SECURITY_OPTIONS, type SecurityModuleOptions } from './security-module-options.js';

/** Gives the authenticator what it cannot have until the application starts. */
@Injectable()
export class StartUp implements OnModuleInit {
  constructor(
    @Inject(SECURITY_OPTIONS) private readonly options: SecurityModuleOptions,
    private readonly authenticator: Authenticator,
    private readonly moduleRef: ModuleRef,
    modules: ModulesContainer,
  ) {
    // Two would disagree about who is calling, and the order of imports would pick the winner.
    if ([...modules.values()].filter((module) => module.hasProvider(SECURITY_OPTIONS)).length > 1) {
      throw new ConfigurationError('SecurityModule is imported more than once; it is global, so once is enough');
    }
  }

  /** By now every provider exists, so the user service may live in any module and depend on ours. */
  async onModuleInit(): Promise<void> {
    await this.authenticator.loadPeers();
    const { users } = this.options;
    if (users !== undefined) await this.authenticator.useUsers(await findUsers(users, this.moduleRef));
    for (const warning of await this.authenticator.loadKeys()) logger.warn(warning);
  }
}
