import type { INestApplication } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { mintToken, withAnonymousUser, withMockUser } from 'nest-portcullis/testing';
import request from 'supertest';
import { AppModule, jwt } from './app.module.js';
import { ReposService } from './repos.service.js';

let app: INestApplication;

beforeAll(async () => {
  const module = await Test.createTestingModule({ imports: [AppModule] }).compile();
  app = await module.createNestApplication().init();
});

afterAll(() => app.close());

it('applies the rule of a service to a mock user', async () => {
  const find = () => app.get(ReposService).find('anvil');
  await expect(withMockUser({ username: 'ben' }, find)).resolves.toEqual({ id: 'anvil' });
  await expect(withMockUser({ username: 'ana' }, find)).rejects.toMatchObject({ status: 403 });
  await expect(withAnonymousUser(find)).rejects.toMatchObject({ status: 401 });
});

it('puts a minted token through the guard', async () => {
  const get = () => request(app.getHttpServer()).get('/admin');
  const tokenOf = (roles: string[]) => mintToken(jwt, { sub: '7', roles });
  await get()
    .auth(tokenOf(['ADMIN']), { type: 'bearer' })
    .expect(200, '7');
  await get()
    .auth(tokenOf(['USER']), { type: 'bearer' })
    .expect(403);
  await get().expect(401);
});

it('registers a user and logs them in', async () => {
  const user = { username: 'ana', email: 'ana@example.com', password: 'a long and private phrase' };
  await request(app.getHttpServer()).post('/auth/register').send(user).expect(201);
  await request(app.getHttpServer()).post('/auth/login').send(user).expect(200);
});
