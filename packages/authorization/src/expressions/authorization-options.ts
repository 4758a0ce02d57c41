import { readRolePrefix, SCOPE_PREFIX, underRolePrefix, type JwtOptions } from '../../../authentication/src/index.js';
import {
  ConfigurationError,
  LivePolicy,
  PolicyEngine,
  type Host,
  type PolicyOptions,
} from '../../../polar/src/index.js';
import { currentOccasion } from '../parity/parity-handle.js';
import { CustomPermissions, type PermissionEvaluatorOption } from '../permissions/custom-permissions.js';
import type { Permissions } from '../permissions/permissions.js';
import { PolicyPermissions, type PolicyPermissionOptions } from '../permissions/policy-permissions.js';
import { RoleHierarchy } from '../roles/role-hierarchy.js';
import { readFunctions, type RuleFunction } from './custom-functions.js';
import type { Environment } from './environment.js';

/** What an application's rules can draw on, in any framework. */
export interface AuthorizationOptions {
  /** Chains such as `'ROLE_ADMIN > ROLE_USER'`: whoever holds an authority also holds those to its right. */
  readonly roleHierarchy?: string | readonly string[];
  /** What turns a role into an authority, in tokens and in rules alike. Defaults to `ROLE_`; may be empty. */
  readonly rolePrefix?: string;
  /** The policy behind `hasPermission` and the application's `PolicyEngine`. */
  readonly policy?: PolicyOptions & PolicyPermissionOptions;
  /** Answers `hasPermission` in place of the policy. */
  readonly permissionEvaluator?: PermissionEvaluatorOption;
  /** The application's own functions, by the names that expressions call them. */
  readonly functions?: Readonly<Record<string, RuleFunction>>;
}

export const AUTHORIZATION_OPTIONS = [
  'roleHierarchy',
  'rolePrefix',
  'policy',
  'permissionEvaluator',
  'functions',
] satisfies (keyof AuthorizationOptions)[];

/** The engine for the `policy` option, if there is one. Its `warnings` are the caller's to log. */
export async function loadPolicy(
  { policy }: AuthorizationOptions,
  host: Omit<Host, 'occasion'> = {},
): Promise<PolicyEngine | null> {
  if (policy === undefined) return null;
  if (typeof policy !== 'object' || policy === null) {
    throw new ConfigurationError("`policy` must be an object, such as { files: ['authorization.polar'] }");
  }
  const { actor: _actor, hideUnreadable: _hideUnreadable, loaders: _loaders, ...options } = policy;
  return new PolicyEngine(await LivePolicy.load(options, { ...host, occasion: currentOccasion }));
}

/** Checks the options. `engine` is what `loadPolicy` gave for them. */
export function createEnvironment(
  options: AuthorizationOptions & { readonly jwt?: JwtOptions },
  engine: PolicyEngine | null,
  provider: Environment['provider'],
): Environment {
  const hierarchy = new RoleHierarchy(options.roleHierarchy);
  const rolePrefix = readRolePrefix(options);
  return {
    rolePrefix,
    scopePrefix: options.jwt?.claims?.scopePrefix ?? SCOPE_PREFIX,
    provider,
    policy: engine?.live,
    functions: readFunctions(options.functions),
    permissions: permissionsOf(options, engine, provider),
    holdsAny(authorities) {
      const test = hierarchy.anyOf(authorities);
      return (authentication) => test(underRolePrefix(authentication, rolePrefix).authorities);
    },
  };
}

function permissionsOf(
  { policy, permissionEvaluator }: AuthorizationOptions,
  engine: PolicyEngine | null,
  provider: Environment['provider'],
): Permissions | undefined {
  if (permissionEvaluator === undefined)
    return engine ? new PolicyPermissions(engine.live, policy, provider) : undefined;
  const unused = (['actor', 'hideUnreadable', 'loaders'] as const).find((name) => policy?.[name]);
  if (unused) {
    throw new ConfigurationError(`policy.${unused} has no effect when a permissionEvaluator answers hasPermission`);
  }
  return new CustomPermissions(permissionEvaluator, provider);
}
