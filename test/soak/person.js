import { History } from './history.js';

const PASSWORD = 'correct horse battery';

/** Someone with a login session, whose requests go to any of the servers. */
export class Person {
  /** Its tokens, and the history of whether it is live. */
  session;
  /** The one before, which has ended. */
  formerSession;

  constructor(name, urls, dice) {
    Object.assign(this, { name, urls, dice });
  }

  async send(route, body, { session = this.session, url = this.dice.pick(this.urls) } = {}) {
    const [method, path] = route.split(' ');
    const authorization = session && { authorization: `Bearer ${session.accessToken}` };
    const response = await fetch(url + path, {
      method,
      headers: { 'content-type': 'application/json', ...authorization },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(60_000),
    });
    const text = await response.text();
    return { status: response.status, body: text && JSON.parse(text) };
  }

  /** For a request that nothing may stop. Returns the body. */
  async must(route, body, options) {
    const answer = await this.send(route, body, options);
    if (answer.status >= 300) throw new Error(`${this.name}: ${route} answered ${JSON.stringify(answer)}`);
    return answer.body;
  }

  async register() {
    await this.must('POST /auth/register', { username: this.name, email: this.email, password: PASSWORD });
    await this.logIn();
    return this;
  }

  get email() {
    return `${this.name}@example.com`;
  }

  async logIn() {
    const tokens = await this.must('POST /auth/login', { username: this.name, password: PASSWORD });
    this.formerSession = this.session;
    this.session = { ...tokens, history: new History({ isLive: true }) };
  }

  async refresh() {
    Object.assign(this.session, await this.must('POST /auth/refresh', { refreshToken: this.session.refreshToken }));
  }

  logOut() {
    return this.session.history.change(
      (next) => (next.isLive = false),
      () => this.must('POST /auth/logout'),
    );
  }
}
