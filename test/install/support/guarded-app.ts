import request from 'supertest';
import { expect } from 'vitest';

/** Sends real requests to the app of `apps/nest` or `apps/express`, which serve the same routes. */
export async function expectGuarded(address: string) {
  const app = request(address);
  const password = 'a long and private phrase';

  async function signUp(username: string): Promise<string> {
    await app
      .post('/auth/register')
      .send({ username, email: `${username}@example.com`, password })
      .expect(201);
    const { body } = await app.post('/auth/login').send({ username, password }).expect(200);
    return body.accessToken;
  }

  async function statusesFor(token?: string) {
    const headers = token ? { authorization: `Bearer ${token}` } : {};
    const statusOf = async (path: string) => (await app.get(path).set(headers)).status;
    return {
      open: await statusOf('/health'),
      byRole: await statusOf('/admin'),
      byFact: await statusOf('/repos/anvil'),
      withoutFact: await statusOf('/repos/bellows'),
    };
  }

  const [ana, ben] = [await signUp('ana'), await signUp('ben')];
  const anasClaimsWithBensSignature = ana.replace(/[^.]+$/, ben.split('.')[2]!);
  const refused = { open: 401, byRole: 401, byFact: 401, withoutFact: 401 };

  expect(await statusesFor(ana)).toEqual({ open: 200, byRole: 200, byFact: 403, withoutFact: 403 });
  expect(await statusesFor(ben)).toEqual({ open: 200, byRole: 403, byFact: 200, withoutFact: 403 });
  expect(await statusesFor()).toEqual({ ...refused, open: 200 });
  expect(await statusesFor(anasClaimsWithBensSignature)).toEqual(refused);

  await app.post('/auth/login').send({ username: 'ana', password: 'not her password' }).expect(401);
  await app.post('/auth/logout').auth(ben, { type: 'bearer' }).expect(204);
  expect(await statusesFor(ben)).toEqual(refused);
}
