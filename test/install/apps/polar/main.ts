import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ForbiddenError, NotFoundError, PolicyEngine } from 'nest-portcullis/polar';

class Note {
  constructor(readonly author: string) {}
}

/** Serves `/repos/ID/ACTION` and `/notes/AUTHOR/ACTION`, one for each dialect, to the user whom a header names. */
async function main(): Promise<void> {
  const repos = await PolicyEngine.load({
    source: `
      actor User {}
      resource Repository { roles = ["reader"]; permissions = ["read", "delete"]; "read" if "reader"; }`,
  });
  await repos.facts.insert([['has_role', { type: 'User', id: 'ben' }, 'reader', { type: 'Repository', id: 'anvil' }]]);

  const notes = await PolicyEngine.load({
    dialect: 'library',
    classes: { Note },
    source: 'allow(_, "read", _: Note); allow(user, "delete", note: Note) if note.author = user;',
  });

  async function statusOf({ headers: { user }, url = '' }: IncomingMessage): Promise<number> {
    if (typeof user !== 'string') return 401;
    const [, kind, id = '', action = ''] = url.split('/');
    try {
      if (kind === 'notes') await notes.authorize(user, action, new Note(id));
      else await repos.authorize({ type: 'User', id: user }, action, { type: 'Repository', id });
      return 200;
    } catch (error) {
      if (error instanceof ForbiddenError) return 403;
      if (error instanceof NotFoundError) return 404;
      throw error;
    }
  }

  const server = createServer(async (request, response) => response.writeHead(await statusOf(request)).end());
  server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
}

void main();
