import type { Arguments, Call, Condition, Pattern, Rule, Term, Variable } from './ast.js';

export type Syntax = Term | Pattern | Condition;

/** The nodes directly inside a node, in source order. */
export function childrenOf(node: Syntax): readonly Syntax[] {
  switch (node.kind) {
    case 'literal':
    case 'variable':
    case 'entity':
    case 'now':
    case 'cut':
      return [];
    case 'list':
      return node.rest ? [...node.items, node.rest] : node.items;
    case 'dictionary':
    case 'class':
      return node.fields.map((field) => field.value);
    case 'lookup':
      return [node.target, node.key, ...(node.call ? argumentsOf(node.call) : [])];
    case 'new':
    case 'call':
      return argumentsOf(node);
    case 'print':
    case 'debug':
      return node.args;
    case 'matches':
      return [node.term, node.pattern];
    case 'truth':
      return [node.term];
    case 'not':
      return [node.operand];
    case 'and':
    case 'or':
      return node.operands;
    case 'forall':
      return [node.each, node.test];
    default:
      return [node.left, node.right];
  }
}

function argumentsOf({ args, keywords }: Arguments): Term[] {
  return [...args, ...keywords.map((keyword) => keyword.value)];
}

/** A node and everything inside it, in source order. */
export function nodesOf(root: Syntax, found: Syntax[] = []): Syntax[] {
  found.push(root);
  for (const child of childrenOf(root)) nodesOf(child, found);
  return found;
}

export function nodesOfRule({ parameters, body }: Rule): Syntax[] {
  const roots = [...parameters.flatMap(({ term, specializer }) => [term, specializer]), body];
  return roots.flatMap((root) => (root ? nodesOf(root) : []));
}

export function callsIn({ body }: Rule): Call[] {
  return body ? nodesOf(body).filter((node) => node.kind === 'call') : [];
}

/** Each occurrence of a variable, but for `_`, which is a new one every time. */
export function variablesOf(node: Syntax): Variable[] {
  return nodesOf(node).filter((each): each is Variable => each.kind === 'variable' && each.name !== '_');
}

export function headVariablesOf(rule: Rule): Variable[] {
  return rule.parameters.flatMap(({ term, specializer }) => [
    ...variablesOf(term),
    ...(specializer ? variablesOf(specializer) : []),
  ]);
}

export function variablesOfRule(rule: Rule): Variable[] {
  return [...headVariablesOf(rule), ...(rule.body ? variablesOf(rule.body) : [])];
}

export function countByName(variables: readonly Variable[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { name } of variables) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

/** Variables that a rule names only once, without the `_` that says this is meant. */
export function singletonsOf(rule: Rule): Variable[] {
  const variables = variablesOfRule(rule);
  const counts = countByName(variables);
  return variables.filter(({ name }) => counts.get(name) === 1 && !name.startsWith('_'));
}
