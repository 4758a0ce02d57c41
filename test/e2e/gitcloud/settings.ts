import { readFileSync, writeFileSync } from 'node:fs';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { readEnvFile } from '../../../apps/gitcloud/src/startup/env-file.js';
import { Environment } from '../../../apps/gitcloud/src/startup/environment.js';
import { readSettings } from '../../../apps/gitcloud/src/startup/settings.js';
import { start } from '../../../apps/gitcloud/src/startup/start.js';
import { StartupError } from '../../../apps/gitcloud/src/startup/startup-error.js';
import { hasServer, REDIS_URL } from '../../support/databases.js';
import { closedPort, scratchDirectory } from './fixtures.js';

const ENV_FILE = 'NODE_ENV=production\n# Ours\nHOST=\nDATA_DIR="données #1"\nexport PORT=80 # Plain HTTP\n';

export function describeSettings() {
  const DATA_DIR = scratchDirectory();

  /** Only a StartupError is shown without a stack. */
  async function expectRefusal(name: string, value: string, reason = '') {
    const attempt = async () => start(readSettings({ PORT: '0', NODE_ENV: 'production', DATA_DIR, [name]: value }));
    const error = await attempt().catch((error) => error);
    expect(error).toBeInstanceOf(StartupError);
    expect(error.message).toMatch(new RegExp(`^.*${name}.*${reason}.*$`));
    expect(error.message).not.toContain('hunter2');
  }

  function variablesIn(content: string | Buffer) {
    writeFileSync(join(DATA_DIR, '.env'), content);
    return Object.fromEntries(readEnvFile(join(DATA_DIR, '.env')));
  }

  it.each([
    ['a byte-order mark', `\uFEFF${ENV_FILE}`],
    ['UTF-16LE', Buffer.from(`\uFEFF${ENV_FILE}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${ENV_FILE}`, 'utf16le').swap16()],
    ['CRLF', ENV_FILE.replaceAll('\n', '\r\n')],
    ['CR', ENV_FILE.replaceAll('\n', '\r')],
    ['lines of spaces', ENV_FILE.replaceAll('\n', '\n \t\n')],
    ['spaces around =', ENV_FILE.replaceAll('=', ' = ')],
  ])('are read from a .env with %s', (_, content) => {
    expect(variablesIn(content)).toEqual({ NODE_ENV: 'production', HOST: '', DATA_DIR: 'données #1', PORT: '80' });
  });

  it.each([
    [Buffer.from(ENV_FILE, 'latin1'), 'in UTF-8'],
    [Buffer.from(ENV_FILE.replace('é', 'e'), 'utf16le'), 'line 1 of'],
    ['PORT=80\nNODE_ENV: production', 'line 2 of'],
  ])('are not guessed from a .env that cannot be read (%#)', (content, message) => {
    expect(() => variablesIn(content)).toThrow(message);
  });

  it.each([
    [{ HOST: '127.0.0.1' }, true],
    [{ HOST: 'localhost' }, true],
    [{ HOST: '::1' }, true],
    [{ HOST: '0.0.0.0' }, false],
    [{ HOST: '::' }, false],
    [{ HOST: '127.example.com' }, false],
    [{ TRUST_PROXY: 'loopback' }, false],
    [{ NODE_ENV: 'development' }, true],
    [{ NODE_ENV: 'Production ' }, false],
    [{ NODE_ENV: 'prod' }, false],
  ])('with %j set demo to %s', (environment, demo) => {
    expect(readSettings(environment)).toMatchObject({ demo, port: 3000 });
  });

  it('are all in .env.example, with their defaults', () => {
    const example = variablesIn(readFileSync(new URL('../../../.env.example', import.meta.url)));
    expect(Object.keys(example).sort()).toEqual(Object.keys(Environment.shape).sort());
    expect(readSettings(example)).toEqual(readSettings({}));
  });

  it.each([
    ['PORT', 'eighty'],
    ['PORT', '65536'],
    ['HOST', 'two words'],
    ['JWT_SECRET', 'hunter2'],
    ['DATA_DIR', join(fileURLToPath(import.meta.url), 'under-a-file'), 'ENOTDIR'],
    ['DATABASE_URL', 'gitcloud.db'],
    ['DATABASE_URL', 'mysql://ana:hunter2@db.example/gitcloud'],
    ['DATABASE_URL', 'postgres://ana:12/hunter2@db.example/gitcloud'],
    ['DATABASE_URL', 'postgres://ana:12#hunter2@db.example/gitcloud'],
    ['REDIS_URL', 'cache.example:6379'],
    ['REDIS_URL', 'redis://ana:12/hunter2@cache.example'],
    ['REDIS_URL', 'redis://:hunter2@cache.example/first'],
    ['TRUST_PROXY', 'true'],
    ['TRUST_PROXY', '10.0.0.1, 0.0.0.0/0'],
    ['CORS_ORIGINS', '*'],
    ['CORS_ORIGINS', 'https://app.example.com/'],
  ])('refuse %s=%s by name, in one line', (name, value, reason = 'must be') => expectRefusal(name, value, reason));

  it('explain a server that is unreachable, without its password', async () => {
    const port = await closedPort();
    await expectRefusal('DATABASE_URL', `postgres://ana:hunter2@127.0.0.1:${port}/gitcloud`, 'ECONNREFUSED');
    await expectRefusal('REDIS_URL', `redis://:hunter2@127.0.0.1:${port}`, 'ECONNREFUSED');
    await expectRefusal('REDIS_URL', `redis://:hunter2%@127.0.0.1:${port}`);
  });

  it.skipIf(!hasServer('postgres'))('explain a database that is not there', async () => {
    const { href } = new URL('/portcullis_test_never_made', process.env.TEST_POSTGRES_URL);
    await expectRefusal('DATABASE_URL', href, 'does not exist');
  });

  it.skipIf(!REDIS_URL)('explain a Redis database that is not there, and do not fall back on another', async () => {
    await expectRefusal('REDIS_URL', new URL('/999999', REDIS_URL).href, 'out of range');
  });

  it('explain a taken port', async () => {
    const server = createServer();
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    await expectRefusal('PORT', String((server.address() as AddressInfo).port), 'EADDRINUSE');
  });
}
