import type { Rule, RuleContext } from '../rules/rule.js';

export const HTTP_METHODS = [
  ...['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'SEARCH', 'QUERY'],
  ...['PROPFIND', 'PROPPATCH', 'MKCOL', 'COPY', 'MOVE', 'LOCK', 'UNLOCK'],
] as const;

export type HttpMethod = (typeof HTTP_METHODS)[number];

/** As the router decoded them, before any pipe. Express gives a wildcard as a list of segments. */
export type RouteParameters = Readonly<Record<string, string | readonly string[] | undefined>>;

/** Who may call the routes that a method and a pattern match. */
export interface RouteRule {
  /** Every method if left out. `GET` includes `HEAD`. */
  readonly method?: HttpMethod | readonly HttpMethod[];
  /** Such as `/admin/**`. `*`, `:name` and `{name}` stand for one segment, and a final `**` for any number. */
  readonly path: string | readonly string[];
  /** An expression, in which `#id` is a route parameter, or a function whose `args[0]` holds them all. */
  readonly rule: Rule<RuleContext<[parameters: RouteParameters]>>;
}
