import argon2 from 'argon2';
import bcrypt from 'bcrypt';
import { StandardPasswordEncoder, ConfigurationError, InvalidInputError } from 'nest-portcullis';
import { createSecurity } from 'nest-portcullis/express';
import { describe, expect, it, onTestFinished, vi } from 'vitest';

const encoder = new StandardPasswordEncoder({ cost: 4 });

describe('StandardPasswordEncoder', () => {
  it.each([8, 71, 72])('matches a password of %i bytes, and nothing that merely starts with it', async (length) => {
    const password = 'x'.repeat(length);
    const hash = await encoder.hash(password);
    expect(await encoder.matches(password, hash)).toBe(true);
    for (const other of [`${password}y`, `${password}\0${password}`, password.slice(1), '']) {
      expect(await encoder.matches(other, hash)).toBe(false);
    }
  });

  it.each(['x'.repeat(73), '€'.repeat(25), '', 'a\0b', '\ud800', undefined])('refuses to hash %j', (password) =>
    expect(encoder.hash(password as string)).rejects.toThrow(InvalidInputError),
  );

  it('verifies imported hashes, also of passwords that it would refuse as too long', async () => {
    const password = 'long '.repeat(20);
    const rest = (await bcrypt.hash(password, 4)).slice(3);
    for (const start of ['$2a', '$2b', '$2y', '{bcrypt}$2a']) {
      expect(await encoder.matches(password, start + rest)).toBe(true);
      expect(await encoder.matches('wrong', start + rest)).toBe(false);
    }
  });

  it('does not let the length of a password wrap around in a `$2a$` hash', async () => {
    const password = 'long '.repeat(51);
    const sound = `$2a${(await bcrypt.hash(password, 4)).slice(3)}`;
    const wrapped = await bcrypt.hash(password, await bcrypt.genSalt(4, 'a'));
    expect(await encoder.matches(password, sound)).toBe(true);
    expect(await encoder.matches('l'.padEnd(255, '?'), wrapped)).toBe(false);
  });

  it.each(['', 'password', '{noop}password'])('matches nothing against the stored value %j', async (hash) => {
    expect(await encoder.matches('password', hash)).toBe(false);
  });

  it.each([
    { cost: 3 },
    { algorithm: 'md5' },
    { algorithm: 'argon2', cost: 10 },
    { algorithm: 'argon2', memoryCost: 8 },
    { alsoStored: { cost: 12 } },
    { alsoStored: [null] },
    null,
  ])('refuses the options %j', (options) => {
    expect(() => new StandardPasswordEncoder(options as never)).toThrow(ConfigurationError);
  });
});

describe('Argon2', () => {
  const costs = { memoryCost: 1024, timeCost: 1, parallelism: 1 };
  const modern = new StandardPasswordEncoder({ algorithm: 'argon2', ...costs });

  it('reads all of a long password, which then stays with Argon2', async () => {
    const password = 'x'.repeat(100);
    const hash = await modern.hash(password);
    expect(hash).toMatch(/^\$argon2id\$v=19\$m=1024,t=1,p=1\$/);
    expect(await encoder.matches(password, hash)).toBe(true);
    expect(await encoder.matches(`${password.slice(1)}y`, hash)).toBe(false);
    expect(await encoder.upgrade(password, hash)).toBeUndefined();
    expect(await modern.upgrade(password, hash)).toBeUndefined();
  });

  it("verifies and upgrades other libraries' hashes", async () => {
    const hash = await argon2.hash('password', { ...costs, type: argon2.argon2i });
    for (const imported of [hash, `{argon2}${hash}`, hash.replace('t=1,p=1', 'p=1,t=1')]) {
      expect(await modern.matches('password', imported)).toBe(true);
      expect(await modern.matches('wrong', imported)).toBe(false);
      expect(await modern.upgrade('password', imported)).toMatch(/^\$argon2id\$/);
    }
  });

  it.each(['m=999999999,t=1,p=1', 'm=1,t=1,p=1', 'm=1024,m=1,p=1', 'm=1024,t=0,p=1'])(
    'matches nothing against a hash with %s',
    async (written) => {
      const hash = (await modern.hash('password')).replace('m=1024,t=1,p=1', written);
      expect(await modern.matches('password', hash)).toBe(false);
    },
  );

  it('is not given a password of which bcrypt has compared only the start', async () => {
    const hash = await bcrypt.hash(`${'x'.repeat(72)}right`, 4);
    for (const tail of ['', 'wrong']) expect(await modern.upgrade('x'.repeat(72) + tail, hash)).toBeUndefined();
    expect(await modern.upgrade('x'.repeat(72), await encoder.hash('x'.repeat(72)))).toMatch(/^\$argon2id\$/);
  });
});

describe('an upgrade', () => {
  it.each([
    ['$2b', 4, '$2b$05$'],
    ['$2b', 5, undefined],
    ['$2b', 6, undefined],
    ['$2y', 6, '$2b$06$'],
    ['{bcrypt}$2b', 5, '$2b$05$'],
  ])('at cost 5 takes %s at cost %i to %s', async (start, cost, expected) => {
    const hash = start + (await bcrypt.hash('password', cost)).slice(3);
    const upgraded = await new StandardPasswordEncoder({ cost: 5 }).upgrade('password', hash);
    expect(upgraded?.slice(0, 7)).toBe(expected);
  });
});

describe('without the argon2 package', () => {
  it('options that name Argon2 stop the boot, and a stray hash is refused with one warning', async () => {
    const hash = await argon2.hash('password', { memoryCost: 1024, timeCost: 1 });
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    vi.doMock('argon2', () => Promise.reject(new Error('Cannot find package')));
    onTestFinished(() => {
      vi.doUnmock('argon2');
      warn.mockRestore();
    });

    const passwordEncoder = new StandardPasswordEncoder({ cost: 4, alsoStored: [{ algorithm: 'argon2' }] });
    const users = { loadUserByUsername: () => undefined, loadUserById: () => undefined };
    const jwt = { secret: 'a secret that is only for tests, and long enough' };
    const boot = createSecurity({ jwt, users, passwordEncoder, endpoints: { register: false } });
    await expect(boot).rejects.toThrow('npm install argon2@0.44');

    const plain = new StandardPasswordEncoder({ cost: 4 });
    expect([await plain.matches('password', hash), await plain.matches('password', hash)]).toEqual([false, false]);
    expect(warn).toHaveBeenCalledOnce();
  });
});
