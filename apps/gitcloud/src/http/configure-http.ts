import type { NestExpressApplication } from '@nestjs/platform-express';
import type { Settings } from '../startup/settings.js';
import { refuseUnreadablePath, reportUnreadableBody } from './field-errors.js';
import { MissingRowInterceptor } from './missing-row.interceptor.js';
import { serveOpenApi } from './open-api.js';
import { servePages } from './pages.js';
import { ValidationPipe } from './validation.pipe.js';

/** What every request passes through, in order. */
export function configureHttp(app: NestExpressApplication, { trustedProxies, origins }: Settings): void {
  // Decides `request.ip`, by which logins are limited.
  app.set('trust proxy', trustedProxies);
  // Longer than a proxy's usual minute, or it may send a request down a connection that is just being closed.
  app.getHttpServer().keepAliveTimeout = 65_000;
  // GitCloud itself speaks plain HTTP, so browsers must not be told to upgrade its requests.
  app.useSecurityHeaders({ contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } });
  if (origins.length > 0) app.enableCors({ origin: origins, credentials: true, exposedHeaders: ['Retry-After'] });

  app.useBodyParser('json', { limit: '100kb' });
  app.use(reportUnreadableBody, refuseUnreadablePath);
  app.useGlobalPipes(new ValidationPipe());
  app.useGlobalInterceptors(new MissingRowInterceptor());
  serveOpenApi(app);
  servePages(app);
}
