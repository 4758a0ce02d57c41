/** One method and path, and all that stands between a request and its handler. */
export interface RouteEntry {
  /** An HTTP method, or `ALL` for those that have no entry of their own. */
  readonly method: string;
  /** As it is served, with the global prefix and any version in the path. */
  readonly path: string;
  readonly versions: readonly string[];
  /** Such as `OrdersController.cancel`. */
  readonly handler: string;
  /** No token is needed, and no rule can refuse the call. */
  readonly public: boolean;
  /** The guard refuses a caller without a token before any rule is asked. */
  readonly needsToken: boolean;
  /** The guard refuses a request that is not signed, and ignores tokens. */
  readonly needsSignature: boolean;
  /** Several where the values of the route's parameters choose between them, or the handler has other paths. */
  readonly routeRules: readonly string[];
  /** The rules of the method and its class that are in effect. */
  readonly methodRules: readonly string[];
  /** Set if some rules are in shadow mode: logged, and not enforced. */
  readonly shadowRules?: readonly string[];
  /** Set if it may answer 429. */
  readonly rateLimited?: true;
}

/** The application's HTTP routes with their effective rules, as in `console.table(app.get(RouteTable).list())`. */
export abstract class RouteTable {
  /** Call it after setting the global prefix and versioning. */
  abstract list(): RouteEntry[];
}
