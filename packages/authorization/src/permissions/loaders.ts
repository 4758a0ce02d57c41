import type { Authentication } from '../../../authentication/src/index.js';
import { ConfigurationError, type Awaitable, type FactInput, type Solver } from '../../../polar/src/index.js';
import type { Environment } from '../expressions/environment.js';
import { isClass } from '../methods/prototypes.js';

/** The object with this id, the context facts about it (cloud dialect only), or nothing if there is no such thing. */
export type Load = (
  id: string,
  authentication: Authentication,
) => Awaitable<object | readonly FactInput[] | null | undefined>;

/** A loader with dependencies of its own. */
export interface ResourceLoader {
  load: Load;
}

/** A function, an object with `load`, or the class of a provider that has one. */
export type Loader = Load | ResourceLoader | (abstract new (...dependencies: never[]) => ResourceLoader);

export function readLoaders(
  loaders: Readonly<Record<string, Loader>>,
  solver: Solver,
  provider: Environment['provider'],
): Map<string, Load> {
  if (typeof loaders !== 'object' || loaders === null) throw new ConfigurationError('policy.loaders must be an object');
  return new Map(
    Object.entries(loaders).map(([type, loader]) => {
      try {
        // A misspelt type would never be loaded, and its facts would be missing under `not`.
        const problem = solver.whyNeverAllowed(type);
        if (problem) throw new ConfigurationError(problem);
        return [type, toFunction(loader, provider)];
      } catch (cause) {
        throw new ConfigurationError(`policy.loaders.${type}: ${(cause as Error).message}`);
      }
    }),
  );
}

function toFunction(loader: Loader, provider: Environment['provider']): Load {
  const holder = typeof loader === 'function' ? (loader.prototype as Partial<ResourceLoader> | undefined) : loader;
  if (typeof holder?.load === 'function') {
    const instance = typeof loader === 'function' ? provider(loader as new () => object) : () => loader;
    return (id, authentication) => (instance() as ResourceLoader).load(id, authentication);
  }
  if (typeof loader === 'function' && !isClass(loader)) return loader as Load;
  throw new ConfigurationError('a loader is a function, or has a load(id) method');
}
