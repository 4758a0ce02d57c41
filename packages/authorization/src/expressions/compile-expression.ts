import { requireAwaiting } from './awaited-questions.js';
import { compileCondition } from './conditions.js';
import type { Compilation, Environment, Site } from './environment.js';
import { afterAll, type Step } from './evaluation.js';
import { permissionText } from './functions.js';
import { compileName, compileVariable, refuseForbidden } from './names.js';
import { compileIndex, compileMember, compileTraversal } from './navigation.js';
import { compileBinary, compileConditional, compileUnary } from './operators.js';
import { permissionTarget } from './rule-context.js';
import { Mistake } from './syntax/mistake.js';
import { parse } from './syntax/parser.js';
import type { Node } from './syntax/tree.js';
import { UNKNOWN } from './values/logic.js';

export interface Expression {
  readonly evaluate: Step;
  /** Whether it reads the call's arguments or object. */
  readonly needsCall: boolean;
  /** Whether it is a bare `permitAll`. */
  readonly permitsAll: boolean;
  /** Set when it is a single `hasPermission`, which a filter can ask about all its elements at once. */
  readonly onlyAsks?: { readonly target: Step; readonly permission: string };
}

/** Compiles to closures, or returns every mistake that it found. */
export function compileExpression(source: string, site: Site, environment: Environment): Expression | Mistake[] {
  const mistakes: Mistake[] = [];
  let needsCall = false;
  let handsOutCaller = false;

  const attempt: Compilation['attempt'] = (span, build) => {
    try {
      return build();
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      mistakes.push(error.span ? error : new Mistake(error.message, span));
      return () => UNKNOWN;
    }
  };
  const compilationOf = (inTraversal: boolean): Compilation => ({
    environment,
    site,
    inTraversal,
    attempt,
    needCall: () => void (needsCall = true),
    handOutCaller: () => void (handsOutCaller = true),
    compile: (node, inside = inTraversal) => attempt(node, () => compileNode(node, inside ? inner : outer)),
  });
  const [outer, inner] = [compilationOf(false), compilationOf(true)];

  let tree: Node | undefined;
  const evaluate = attempt({ start: 0, end: source.length }, () => compileCondition((tree = parse(source)), outer));
  if (!tree || mistakes.length > 0) return mistakes.sort((a, b) => a.span!.start - b.span!.start);
  const permitsAll = tree.kind === 'name' && tree.name === 'permitAll';
  const finish = (step: Step): Step => (handsOutCaller ? requireAwaiting(step) : step);
  const question = onlyQuestion(tree, outer);
  const onlyAsks = question && { ...question, target: finish(question.target) };
  return { evaluate: finish(evaluate), needsCall, permitsAll, onlyAsks };
}

function onlyQuestion(tree: Node, compilation: Compilation): Expression['onlyAsks'] {
  if (tree.kind !== 'name' || tree.name !== 'hasPermission' || !tree.args) return undefined;
  const permission = permissionText(tree.args.at(-1));
  if (permission === undefined) return undefined;
  return {
    permission,
    target: afterAll(
      tree.args.map((arg) => compilation.compile(arg)),
      permissionTarget,
    ),
  };
}

function compileNode(node: Node, compilation: Compilation): Step {
  switch (node.kind) {
    case 'literal':
      return () => node.value;
    case 'list':
      return afterAll(
        node.items.map((item) => compilation.compile(item)),
        (items) => (items.includes(UNKNOWN) ? UNKNOWN : items),
      );
    case 'map':
      node.keys.forEach((key) => refuseForbidden(key));
      return afterAll(
        node.values.map((value) => compilation.compile(value)),
        (values) =>
          values.includes(UNKNOWN) ? UNKNOWN : Object.fromEntries(node.keys.map((key, index) => [key, values[index]])),
      );
    case 'name':
      return compileName(node, compilation);
    case 'variable':
      return compileVariable(node, compilation);
    case 'bean':
      return compilation.environment.provider(node.name);
    case 'member':
      return compileMember(node, compilation);
    case 'index':
      return compileIndex(node, compilation);
    case 'traversal':
      return compileTraversal(node, compilation);
    case 'unary':
      return compileUnary(node, compilation);
    case 'binary':
      return compileBinary(node, compilation);
    case 'conditional':
      return compileConditional(node, compilation);
  }
}
