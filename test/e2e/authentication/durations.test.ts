import { createSecurity } from 'nest-portcullis/express';
import { expect, it } from 'vitest';
import { passwordEncoder, secret } from '../support/authentication.js';
import { Members } from './accounts-site.js';
import { signatures } from './signing.js';

const boot = (options) => createSecurity({ jwt: { secret }, users: new Members(), passwordEncoder, ...options });

it.each([
  ['storeTimeout', (storeTimeout) => ({ storeTimeout })],
  ['jwt.clockTolerance', (clockTolerance) => ({ jwt: { secret, clockTolerance } })],
  ['sessions.reuseGrace', (reuseGrace) => ({ sessions: { reuseGrace } })],
  ['signatures.window', (window) => ({ signatures: { ...signatures, window } })],
])('%s takes seconds or a unit, and refuses milliseconds without theirs', async (path, optionsWith) => {
  for (const duration of [5, '5', '5s', '5000ms']) await boot(optionsWith(duration));
  for (const duration of [5000, '5000', '5 s', -5, 0.5, '1h1s']) {
    await expect(boot(optionsWith(duration)), String(duration)).rejects.toThrow(`${path} must be`);
  }
});

it('refuses five minutes in milliseconds for the lifetime of a reset token', async () => {
  const bootWith = (lifetime) => boot({ passwordReset: { deliver: () => undefined, lifetime } });
  for (const lifetime of [300, '3d']) await bootWith(lifetime);
  await expect(bootWith(300_000)).rejects.toThrow('passwordReset.lifetime must be');
});
