import { Injectable } from '@nestjs/common';
import { ExternalContextCreator } from '@nestjs/core';
import { createAuthentication, PreAuthorize, Public, type SecurityModuleOptions } from 'nest-portcullis';
import { describe, expect, it } from 'vitest';
import { compile } from '../support/method-security.js';
import { ana, security, who } from './support.js';

@Injectable()
class Consumer {
  closed() {}

  @Public()
  open() {
    return who();
  }

  @Public()
  @PreAuthorize("hasIpAddress('10.0.0.0/8')")
  internal() {}
}

/** As a queue library builds its handlers: with no context type, so that Nest calls it 'http'. */
async function deliver(name: keyof Consumer, message: object, options?: SecurityModuleOptions) {
  const module = await (await compile({ imports: [security(options)], providers: [Consumer] })).init();
  const consumer = module.get(Consumer);
  return module.get(ExternalContextCreator).create(consumer, consumer[name], name)(message, { fields: {} });
}

describe("another library's handler", () => {
  it('is closed by default, with an error that says so', async () => {
    await expect(deliver('closed', {})).rejects.toMatchObject({ status: 401 });
  });

  it('takes no address from a message', async () => {
    await expect(deliver('internal', { ip: '10.0.0.1' })).rejects.toMatchObject({ status: 401 });
  });

  it('takes no identity from a message', async () => {
    const message = { user: 'ana', headers: { authorization: `Bearer ${ana}` } };
    const mapUser = (name: string) => createAuthentication({ name });
    expect(await deliver('open', message)).toBe('anonymousUser');
    expect(await deliver('open', message, { globalGuard: false, mapUser })).toBe('anonymousUser');
  });
});
