import { expect } from 'vitest';

export const PASSWORD = 'correct horse battery';

/** One person's view of a running GitCloud. Routes are written as `'GET /api/orgs'`. */
export class Client {
  token: string | undefined;
  refreshToken: string | undefined;
  headers: Record<string, string> = {};

  constructor(
    public url: string,
    readonly name = 'nobody',
  ) {}

  static async register(url: string, username: string) {
    const account = { username, email: `${username}@example.com`, password: PASSWORD };
    await new Client(url).gets(201, 'POST /auth/register', account);
    return Client.login(url, username, PASSWORD);
  }

  static async login(url: string, username: string, password: string) {
    const client = new Client(url, username);
    return client.keep(await client.gets(200, 'POST /auth/login', { username, password }));
  }

  keep({ accessToken, refreshToken }: { accessToken: string; refreshToken: string }) {
    return Object.assign(this, { token: accessToken, refreshToken });
  }

  /** The same person with their present tokens, at another process or with further headers. */
  at(url: string, headers = this.headers): Client {
    return Object.assign(new Client(url), this, { url, headers });
  }

  refresh() {
    return this.send('POST /auth/refresh', { refreshToken: this.refreshToken });
  }

  /** A string body is sent as it is. */
  async send(route: string, body?: unknown, signal?: AbortSignal) {
    const [method, path] = route.split(' ');
    const response = await fetch(this.url + path, {
      method,
      signal,
      headers: {
        'content-type': 'application/json',
        ...(this.token && { authorization: `Bearer ${this.token}` }),
        ...this.headers,
      },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text || undefined };
  }

  /** Asserts the status, and returns the body. */
  async gets(status: number, route: string, body?: unknown) {
    const response = await this.send(route, body);
    expect(response.status, `${this.name}: ${route} answered ${JSON.stringify(response.body)}`).toBe(status);
    return response.body;
  }

  /** Returns the path of what was made, such as `/api/repos/7`. */
  async creates(collection: string, body: object) {
    const { id } = await this.gets(201, `POST ${collection}`, body);
    return `/api/${collection.split('/').at(-1)}/${id}`;
  }

  async lists(path: string, field = 'name'): Promise<unknown[]> {
    const { items } = await this.gets(200, `GET ${path}`);
    return items.map((item: Record<string, unknown>) => item[field]);
  }

  async permissionsOn(path: string): Promise<string[]> {
    return (await this.gets(200, `GET ${path}`)).permissions;
  }
}

export const idOf = (path: string) => Number(path.split('/').at(-1));
