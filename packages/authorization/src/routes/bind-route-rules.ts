import type { Site } from '../expressions/environment.js';
import { reportProblems, type Problem } from '../methods/problems.js';
import { secureFunction, type SecuredFunction } from '../rules/secure-function.js';
import { BoundRoute, type Candidates } from './bound-route.js';
import { candidatesFor, serves, withShapes, type ShapedRoute } from './candidates.js';
import { readRules, type PatternRule } from './read-rules.js';
import { parameterReader, whyIdle, type Use } from './review-rules.js';
import type { RouteDefinition } from './route-definition.js';

type Setting = Parameters<typeof secureFunction>[1];

export interface RouteBinding {
  /** One for each definition, in their order; none if there are problems. */
  readonly bound: readonly BoundRoute[];
  readonly problems: readonly Problem[];
}

/** Checks and compiles the `routes` option, and works out which of its rules can apply to each route. */
export function bindRouteRules(
  option: unknown,
  definitions: readonly RouteDefinition[],
  setting: Setting,
): RouteBinding {
  const problems: Problem[] = [];
  const rules = readRules(option, problems);
  const routes = definitions.map(withShapes);
  const candidates = new Map(routes.map((route) => [route, candidatesOf(route, rules, routes)]));
  const uses = usesOf(candidates);

  const checks = new Map<PatternRule, SecuredFunction>();
  for (const rule of rules) {
    const { where } = rule;
    const idle = whyIdle(rule, routes);
    if (idle) problems.push({ where, mistake: { message: idle } });
    const check = compile(rule.name, rule.rule, parameterReader(rule, uses.get(rule) ?? []), setting);
    if (Array.isArray(check)) problems.push(...check.map((problem) => ({ ...problem, where })));
    else checks.set(rule, check);
  }
  if (problems.length > 0) return { bound: [], problems };

  const bound = [...candidates].map(
    ([route, own]) => new BoundRoute(route, own, { checks, refusal: unmatchedRefusal(route.name, setting) }),
  );
  return { bound, problems };
}

/** The denial of a route that no rule matches. */
export function unmatchedRefusal(name: string, setting: Setting): SecuredFunction {
  const refusal = compile(`${name} (no route rule matches)`, 'denyAll', () => () => undefined, setting);
  if (Array.isArray(refusal)) throw reportProblems(refusal);
  return refusal;
}

function compile(
  name: string,
  rule: unknown,
  parameter: Site['parameter'],
  setting: Setting,
): SecuredFunction | Problem[] {
  return secureFunction({ name, declarations: [{ kind: 'PreAuthorize', rule, options: {} }], parameter }, setting);
}

function candidatesOf(route: ShapedRoute, rules: readonly PatternRule[], routes: readonly ShapedRoute[]): Candidates {
  const named = rules.flatMap(({ methods = [] }) => methods);
  const methods = [...new Set([route.method, 'GET', 'HEAD', ...named])].filter((method) => serves(route, method));
  return new Map(
    route.shapes.map((shape) => [
      shape,
      new Map(methods.map((method) => [method, candidatesFor({ route, shape, method }, rules, routes)])),
    ]),
  );
}

function usesOf(candidates: ReadonlyMap<ShapedRoute, Candidates>): Map<PatternRule, Use[]> {
  const uses = new Map<PatternRule, Use[]>();
  for (const [route, byShape] of candidates) {
    for (const [shape, byMethod] of byShape) {
      for (const { rule } of [...byMethod.values()].flat()) {
        if (!uses.has(rule)) uses.set(rule, []);
        uses.get(rule)!.push({ route, shape });
      }
    }
  }
  return uses;
}
