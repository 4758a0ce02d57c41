import express from 'express';
import { createSecurity } from 'nest-portcullis/express';
import { Members } from '../e2e/authentication/accounts-site.js';
import { listen, ok } from '../e2e/express/support.js';

/** The application that wrote the stores of v1/. It spells out the options that stored data depends on. */
export async function startApp(store, { users: rows, secrets }) {
  const users = new Members();
  for (const row of structuredClone(rows)) users.rows.set(row.id, row);
  const mail = [];
  const errors = [];
  const security = await createSecurity({
    jwt: { secret: secrets.jwt, issuer: 'https://app.example', audience: 'api', expiresIn: '15m' },
    users,
    store,
    storeTimeout: '30s',
    sessions: { lifetime: '30d', reuseGrace: '10s' },
    browser: { apiClients: true },
    passwordReset: { deliver: (reset) => mail.push(reset), lifetime: '30m' },
    rateLimits: { login: { perAccountAndAddress: { limit: 3, window: '1h' }, perAccount: false, perAddress: false } },
    clients: { billing: { secretHash: secrets.clientHash, scopes: ['invoices'] } },
    signatures: { keys: { k1: { secret: secrets.signature, serviceAccount: 'billing' } }, window: '5m' },
  });
  const record = (error, _request, _response, next) => {
    errors.push(error);
    next(error);
  };
  const app = express().get('/signed', security.signatureRequired(), ok);
  const send = await listen(app.use(security.router(), record, security.errorHandler()));
  const post = (path, body, options) => send(`/auth/${path}`, { method: 'POST', body, ...options });
  return {
    security,
    send,
    post,
    mail,
    errors,
    me: ({ accessToken }) => send('/auth/me', { token: accessToken }),
    refresh: ({ refreshToken }) => post('refresh', { refreshToken }),
    clientToken: (secret) =>
      post('token', `grant_type=client_credentials&client_id=billing&client_secret=${secret}`, {
        headers: { 'content-type': 'application/x-www-form-urlencoded' },
      }),
  };
}
