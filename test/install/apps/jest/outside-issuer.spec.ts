import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Controller, Get } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { SecurityModule } from 'nest-portcullis';
import { mintToken } from 'nest-portcullis/testing';
import request from 'supertest';

@Controller()
class HomeController {
  @Get()
  home(): string {
    return 'ok';
  }
}

const newKeys = () => generateKeyPairSync('ec', { namedCurve: 'P-256' });

it('verifies with published keys, for which it loads jose', async () => {
  const published = newKeys();
  const keys = [{ ...published.publicKey.export({ format: 'jwk' }), kid: 'one' }];
  const issuer = createServer((_request, response) => response.end(JSON.stringify({ keys }))).listen(0, '127.0.0.1');
  await once(issuer, 'listening');
  const jwksUri = `http://127.0.0.1:${(issuer.address() as AddressInfo).port}/keys`;

  const module = await Test.createTestingModule({
    imports: [SecurityModule.forRoot({ jwt: { jwksUri, audience: 'home' } })],
    controllers: [HomeController],
  }).compile();
  const app = await module.createNestApplication().init();
  const getSignedBy = ({ privateKey }: typeof published) =>
    request(app.getHttpServer())
      .get('/')
      .auth(mintToken({ privateKey, keyId: 'one', audience: 'home' }), { type: 'bearer' });

  await getSignedBy(published).expect(200);
  await getSignedBy(newKeys()).expect(401);
  await app.close();
  issuer.close();
});
