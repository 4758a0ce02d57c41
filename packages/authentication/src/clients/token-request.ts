import { PortcullisError, type TokenErrorCode } from '../../../polar/src/index.js';
import type { EndpointRequest } from '../endpoints/endpoint.js';
import { valueIn } from '../endpoints/request-bodies.js';
import { basicCredentials, isBasic } from '../http/basic-header.js';

/** A client-credentials request (RFC 6749, section 4.4.2). Nothing in it is proved yet. */
export interface TokenRequest {
  readonly clientId: string;
  readonly secret: string;
  /** Nothing if the client left the choice to us. */
  readonly scopes: readonly string[] | undefined;
}

/** An error of RFC 6749, section 5.2. Its message never quotes the request. */
export class TokenRequestError extends PortcullisError {
  constructor(code: TokenErrorCode, description = 'Client authentication failed') {
    super(code, description);
  }
}

const LONGEST_PARAMETER = 4096;
const FORM = /^application\/x-www-form-urlencoded\s*(;|$)/i;

export function readTokenRequest({ headers, body, query }: EndpointRequest): TokenRequest {
  if (!FORM.test(headers['content-type'] ?? '')) {
    throw new TokenRequestError('invalid_request', 'The body must be application/x-www-form-urlencoded');
  }
  if (query.client_secret !== undefined) {
    throw new TokenRequestError('invalid_request', 'A secret must not be in the URL');
  }
  const grantType = parameter(body, 'grant_type');
  if (grantType === undefined) throw new TokenRequestError('invalid_request', 'grant_type is required');
  if (grantType !== 'client_credentials') {
    throw new TokenRequestError('unsupported_grant_type', 'The only grant type is client_credentials');
  }
  const scopes = parameter(body, 'scope')?.split(' ');
  return { ...credentialsIn(headers.authorization, body), scopes: scopes && [...new Set(scopes)] };
}

function credentialsIn(header: string | undefined, body: unknown): Omit<TokenRequest, 'scopes'> {
  const [clientId, secret] = [parameter(body, 'client_id'), parameter(body, 'client_secret')];
  // A stale bearer token must not stand in the way of getting a new one.
  if (!isBasic(header)) {
    if (clientId === undefined || secret === undefined) throw new TokenRequestError('invalid_client');
    return { clientId, secret };
  }
  const basic = readBasic(header);
  if (secret !== undefined || (clientId !== undefined && clientId !== basic.clientId)) {
    throw new TokenRequestError('invalid_request', 'Credentials must be in the header or the body, not both');
  }
  return basic;
}

/** Unlike a user's, both halves are form-encoded first (section 2.3.1). */
function readBasic(header: string): Omit<TokenRequest, 'scopes'> {
  const credentials = basicCredentials(header);
  if (!credentials?.username) throw new TokenRequestError('invalid_client');
  return { clientId: formDecoded(credentials.username), secret: formDecoded(credentials.password) };
}

function formDecoded(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    throw new TokenRequestError('invalid_client');
  }
}

/** An empty parameter counts as absent, and a repeated one is an error (section 3.2). */
function parameter(body: unknown, name: string): string | undefined {
  const value = valueIn(body, name);
  if (value === undefined || value === '') return undefined;
  if (typeof value === 'string' && value.length <= LONGEST_PARAMETER) return value;
  throw new TokenRequestError(
    'invalid_request',
    `${name} must be given once, in at most ${LONGEST_PARAMETER} characters`,
  );
}
