import { session } from '../session/session';

/** The API, as whoever is signed in. */
export const api = {
  get: <Answer>(path: string) => session.send<Answer>({ method: 'GET', path }),
  post: <Answer>(path: string, body?: object) => session.send<Answer>({ method: 'POST', path, body }),
  put: <Answer>(path: string, body?: object) => session.send<Answer>({ method: 'PUT', path, body }),
  patch: (path: string, body: object) => session.send({ method: 'PATCH', path, body }),
  delete: (path: string) => session.send({ method: 'DELETE', path }),
};
