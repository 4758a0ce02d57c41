import type { Abstract } from '@nestjs/common';
import {
  nameParameter,
  type AnyArgs,
  type Fallback,
  type FilterContext,
  type ResultContext,
  type Rule,
  type RuleContext,
  type ShadowOption,
} from '../../../authorization/src/index.js';
import { ConfigurationError } from '../../../polar/src/index.js';
import { ruleDecorator, type ResultDecorator, type RuleDecorator } from './rule-decorator.js';

/**
 * Lets the method run only if `rule` grants. On a class, it covers each method without a `@PreAuthorize` of its own.
 *
 * @example
 * \@PreAuthorize("hasRole('ADMIN') or #id == principal.id")
 */
export function PreAuthorize<Args extends AnyArgs = AnyArgs>(
  rule: Rule<RuleContext<Args>>,
  options: { readonly fallback?: Fallback<undefined, Args> } & ShadowOption = {},
): RuleDecorator {
  return ruleDecorator('PreAuthorize', rule, options);
}

/**
 * Hands over the method's result only if `rule` grants. A denial undoes nothing that the method did.
 *
 * @example
 * \@PostAuthorize('returnObject.owner == authentication.name', { fallback: ({ result }) => mask(result) })
 */
export function PostAuthorize<Result = unknown, Args extends AnyArgs = AnyArgs>(
  rule: Rule<ResultContext<Result, Args>>,
  options: { readonly fallback?: Fallback<Result, Args> } & ShadowOption = {},
): ResultDecorator<Result> {
  return ruleDecorator('PostAuthorize', rule, options);
}

/**
 * Returns a copy of the result with only the elements that `rule` grants. `property` names the collection in a page.
 *
 * @example
 * \@PostFilter("hasPermission(filterObject.id, 'Issue', 'read')", { property: 'items' })
 */
export function PostFilter<Item = unknown, Args extends AnyArgs = AnyArgs>(
  rule: Rule<FilterContext<Item, Args>>,
  options: { readonly property?: string } & ShadowOption = {},
): RuleDecorator {
  return ruleDecorator('PostFilter', rule, options);
}

/**
 * Hands the method a copy of an argument with only the elements that `rule` grants. `filterTarget` names the parameter,
 * unless there is only one.
 *
 * @example
 * \@PreFilter('filterObject.owner == authentication.name', { filterTarget: 'orders' })
 */
export function PreFilter<Item = unknown, Args extends AnyArgs = AnyArgs>(
  rule: Rule<FilterContext<Item, Args>>,
  options: { readonly filterTarget?: string; readonly property?: string } & ShadowOption = {},
): ClassDecorator & MethodDecorator {
  return ruleDecorator('PreFilter', rule, options);
}

/** Lets in whoever holds any of these authorities, given by their full names: `@Secured('ROLE_ADMIN')`. */
export function Secured(...authorities: readonly (string | readonly string[])[]): RuleDecorator {
  return ruleDecorator('Secured', authorities.flat());
}

/** Lets in whoever has any of these roles. The role prefix is always added: `@RolesAllowed('ADMIN')`. */
export function RolesAllowed(...roles: readonly (string | readonly string[])[]): RuleDecorator {
  return ruleDecorator('RolesAllowed', roles.flat());
}

/** Replaces a class's `@RolesAllowed` or `@DenyAll`, and makes a route public. Rules of other kinds still apply. */
export function PermitAll(): RuleDecorator {
  return ruleDecorator('PermitAll');
}

/** Lets nobody in. */
export function DenyAll(): RuleDecorator {
  return ruleDecorator('DenyAll');
}

/**
 * Sets the fallback of every rule here that has none of its own.
 *
 * @example
 * const Mask = (text: string) => HandleAuthorizationDenied(() => text);
 */
export function HandleAuthorizationDenied<Result = unknown, Args extends AnyArgs = AnyArgs>(
  handler: Fallback<Result, Args>,
): RuleDecorator {
  return ruleDecorator('HandleAuthorizationDenied', handler);
}

/**
 * Returns a view of the result, in which the rules on its fields and getters, and on those of all that it holds, hide or
 * mask them. The rules of `types` are checked at start-up; those of any other class, when it is first returned.
 */
export function AuthorizeReturnObject(options: { readonly types?: readonly Abstract<unknown>[] } = {}): RuleDecorator {
  return ruleDecorator('AuthorizeReturnObject', undefined, options);
}

/** Gives a parameter the name by which rules read it, whatever a minifier or a destructuring does to its own. */
export function P(name: string): ParameterDecorator {
  return (target, key, index) => {
    if (typeof target === 'function' || key === undefined) {
      throw new ConfigurationError('@P goes on a parameter of an instance method');
    }
    if (typeof name !== 'string' || !/^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name)) {
      throw new ConfigurationError(`${target.constructor.name}.${String(key)}: @P needs a name, as in @P('id')`);
    }
    nameParameter(target, key, { name, index });
  };
}
