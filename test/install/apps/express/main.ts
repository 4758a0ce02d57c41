import type { AddressInfo } from 'node:net';
import express from 'express';
import { createSecurity } from 'nest-portcullis/express';
import { BEN_READS_ANVIL } from './facts.js';
import { Users } from './users.js';

const security = await createSecurity({
  jwt: { secret: process.env.JWT_SECRET },
  users: new Users(),
  policy: { files: ['src/app.polar'] },
});
await security.engine.facts.insert(BEN_READS_ANVIL);

const app = express();
app.use(express.json());
app.use(security.router());
app.use(security.authenticate());

app.get('/health', security.public(), (_request, response) => {
  response.send('ok');
});
app.get('/admin', security.preAuthorize("hasRole('ADMIN')"), (_request, response) => {
  response.send('ok');
});
app.get('/repos/:id', security.preAuthorize("hasPermission(#id, 'Repository', 'read')"), (request, response) => {
  response.json({ id: request.params.id satisfies string });
});

app.use(security.errorHandler());

const server = app.listen(0, '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
