import { underRolePrefix } from '../../../authentication/src/index.js';
import { didYouMean } from '../../../polar/src/index.js';
import type { Compilation } from './environment.js';
import { afterAll, type Step } from './evaluation.js';
import { PERMISSION_NAMES } from './functions.js';
import { createRuleContext } from './rule-context.js';
import { Mistake } from './syntax/mistake.js';
import type { Node, NodeOf } from './syntax/tree.js';
import { UNKNOWN } from './values/logic.js';
import { callMethod, readMember } from './values/methods.js';
import { isForbidden } from './values/properties.js';

type Named = Pick<NodeOf<'name'>, 'name' | 'args'>;

const ROOT_VALUES: ReadonlyMap<string, Step> = new Map(
  Object.entries<Step>({
    authentication: ({ authentication }) => authentication,
    principal: ({ authentication }) => authentication.principal,
    returnObject: ({ subject }) => subject,
    filterObject: ({ subject }) => subject,
    this: ({ target }) => target,
    permitAll: () => true,
    denyAll: () => false,
  }),
);

/** Spring's root is a Java object, so each of these getters and properties can be written as the other. */
const SPELLINGS: ReadonlyMap<string, Named> = new Map(
  Object.entries({
    anonymous: { name: 'isAnonymous', args: [] },
    authenticated: { name: 'isAuthenticated', args: [] },
    fullyAuthenticated: { name: 'isFullyAuthenticated', args: [] },
    rememberMe: { name: 'isRememberMe', args: [] },
    'getAuthentication()': { name: 'authentication' },
    'getPrincipal()': { name: 'principal' },
  }),
);

const SUBJECTS = new Map([
  ['returnObject', '@PostAuthorize'],
  ['filterObject', 'a filter'],
]);

export function isRootValue(name: string): boolean {
  return ROOT_VALUES.has(name) || PERMISSION_NAMES.has(name) || SPELLINGS.has(name) || SPELLINGS.has(`${name}()`);
}

export function refuseForbidden(name: string, span?: Node): void {
  if (isForbidden(name)) throw new Mistake(`a rule cannot use \`${name}\``, span);
}

export function isRoot(node: Node, { inTraversal }: Compilation): boolean {
  return node.kind === 'variable' && (node.name === 'root' || (node.name === 'this' && !inTraversal));
}

export function compileVariable(node: NodeOf<'variable'>, compilation: Compilation): Step {
  const { environment, site, inTraversal } = compilation;
  if (node.name === 'this' && inTraversal) return ({ element }) => element;
  compilation.needCall();
  if (isRoot(node, compilation)) {
    compilation.handOutCaller();
    return (evaluation) => createRuleContext(environment, site, evaluation);
  }
  const read = site.parameter(node.name);
  return ({ args }) => read(args);
}

export function compileName(node: Named, compilation: Compilation): Step {
  const { name, args } = node;
  if (!compilation.inTraversal) return compileRootName(node, compilation);
  refuseForbidden(name);
  if (args) {
    if (compilation.environment.functions.has(name)) return compileRootName(node, compilation);
    return afterAll(
      args.map((arg) => compilation.compile(arg)),
      (values, { element }) => callMethod(element, name, values),
    );
  }
  if (!ROOT_VALUES.has(name)) return ({ element }) => readMember(element, name);
  // An element with a `principal` of its own must neither hide the caller's nor be mistaken for it.
  const fromRoot = compileRootName(node, compilation);
  return (evaluation) => {
    const { element } = evaluation;
    return typeof element === 'object' && element !== null && name in element ? UNKNOWN : fromRoot(evaluation);
  };
}

export function compileRootName({ name, args }: Named, compilation: Compilation): Step {
  refuseForbidden(name);
  const respelt = SPELLINGS.get(args?.length === 0 ? `${name}()` : args ? '' : name);
  if (respelt) return compileRootName(respelt, compilation);
  const { functions, rolePrefix } = compilation.environment;
  const rootFunction = functions.get(name);
  if (args) {
    if (!rootFunction) {
      const hint =
        didYouMean(name, functions.keys()) ?? `call your own as @provider.${name}(...), or add it to \`functions\``;
      throw new Mistake(`unknown function \`${name}\`; ${hint}`);
    }
    const [least, most] = rootFunction.arity;
    if (args.length < least || args.length > most) throw new Mistake(`${name} takes ${rootFunction.usage}`);
    return rootFunction.compile(args, compilation);
  }

  if (SUBJECTS.has(name) && name !== compilation.site.subject) {
    throw new Mistake(`\`${name}\` exists only in ${SUBJECTS.get(name)}`);
  }
  if (name === 'this') compilation.needCall();
  if (name === 'authentication') return ({ authentication }) => underRolePrefix(authentication, rolePrefix);
  const value = ROOT_VALUES.get(name);
  if (value) return value;
  const permission = PERMISSION_NAMES.get(name);
  if (permission) return () => permission;
  if (rootFunction) throw new Mistake(`\`${name}\` is a function; call it with parentheses`);
  const hint = didYouMean(name, ROOT_VALUES.keys()) ?? `write #${name} for a parameter, or '${name}' for text`;
  throw new Mistake(`unknown name \`${name}\`; ${hint}`);
}
