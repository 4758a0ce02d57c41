/** The refresh cookie, and who may use it. */
export interface BrowserOptions {
  /** Front ends on other origins, such as `https://app.example.com`. CORS is for the application to allow. */
  readonly origins?: readonly string[];
  /** Defaults to `strict`. A front end on another site needs `none`. */
  readonly sameSite?: 'strict' | 'lax' | 'none';
  /** Defaults to `refresh`. It gets the prefix `__Host-`. */
  readonly cookieName?: string;
  /** Lets clients that are not browsers receive and send the refresh token in bodies, as they do without this mode. */
  readonly apiClients?: boolean;
}
