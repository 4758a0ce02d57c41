import { textAt } from './foreign-objects.js';

/** Outside HTTP, nothing puts the names of headers in lower case. */
export function authorizationIn(headers: unknown): string | undefined {
  return textAt(headers, 'authorization') ?? textAt(headers, 'Authorization');
}

/** From what a client sends when it connects: socket.io's `auth`, or graphql-ws's `connectionParams`. */
export function authorizationInParameters(parameters: unknown): string | undefined {
  return authorizationIn(parameters) ?? asBearer(textAt(parameters, 'token'));
}

export function asBearer(token: string | undefined): string | undefined {
  return token === undefined || /^bearer /i.test(token) ? token : `Bearer ${token}`;
}
