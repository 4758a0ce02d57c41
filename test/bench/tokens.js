// Memory while the guard admits a million distinct tokens. npm run bench -- tokens [count]
import { secret, tokenFor } from './http/fixtures.js';
import { inOwnProcess, rounded } from './support.js';

const READINGS = 10;

export async function measure(count) {
  const { NestFactory } = await import('@nestjs/core');
  const { ExecutionContextHost } = await import('@nestjs/core/helpers/execution-context-host.js');
  const { JwtAuthGuard, SecurityModule } = await import('nest-portcullis');
  const root = { module: class Root {}, imports: [SecurityModule.forRoot({ jwt: { secret } })] };
  const guard = (await NestFactory.createApplicationContext(root, { logger: ['error'] })).get(JwtAuthGuard);
  class Routes {
    get() {}
  }

  const response = { setHeader() {} };

  const reading = (tokens) => {
    globalThis.gc();
    const { heapUsed, rss } = process.memoryUsage();
    return { tokens, 'heap MiB': rounded(heapUsed / 2 ** 20), 'resident MiB': rounded(rss / 2 ** 20) };
  };
  const readings = [reading(0)];
  for (let user = 1; user <= count; user++) {
    const request = { headers: { authorization: `Bearer ${tokenFor(user)}` } };
    await guard.canActivate(new ExecutionContextHost([request, response], Routes, Routes.prototype.get));
    if (request.user.id !== `user${user}`) throw new Error(`Token ${user} was taken for ${request.user.id}`);
    if (user % Math.ceil(count / READINGS) === 0) readings.push(reading(user));
  }
  return readings;
}

export function report(count = 1_000_000) {
  console.table(inOwnProcess(import.meta.url, 'measure', Number(count)));
}
