import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { PolicyEngine } from 'nest-portcullis';
import { seedDemo } from '../demo/seed-demo.js';
import { GitCloudModule } from '../gitcloud.module.js';
import { configureHttp } from '../http/configure-http.js';
import { openBackends } from './backends.js';
import { checkEveryPermissionIsWeighed } from './check-policy.js';
import type { Settings } from './settings.js';
import { StartupError } from './startup-error.js';

/** Resolves once GitCloud is listening. */
export async function start(settings: Settings): Promise<INestApplication<Server>> {
  const backends = await openBackends(settings);
  if (settings.demo) await seedDemo(backends.db);

  const app = await NestFactory.create<NestExpressApplication>(GitCloudModule.register(settings, backends), {
    logger: ['fatal', 'error', 'warn'],
    abortOnError: false,
    bodyParser: false,
  });
  configureHttp(app, settings);
  await app.init();
  try {
    await checkEveryPermissionIsWeighed(app.get(PolicyEngine));
    await listen(app, settings);
  } catch (error) {
    await app.close();
    throw error;
  }
  return app;
}

/** On the server itself, since `app.listen` would log the failure as well as report it. */
async function listen(app: NestExpressApplication, { port, host }: Settings): Promise<void> {
  try {
    await once(app.getHttpServer().listen(port, host), 'listening');
  } catch (cause) {
    throw new StartupError(`Cannot listen on ${host}:${port}; set another PORT or HOST`, cause);
  }
}

export function urlOf(app: INestApplication<Server>): string {
  const { address, family, port } = app.getHttpServer().address() as AddressInfo;
  return `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`;
}
