import { UNIONS, type Declarations } from '../../blocks/declarations.js';
import { diagnose, quote, type Diagnostic } from '../../errors/diagnostic.js';
import { didYouMean } from '../../errors/near-miss.js';
import { PolicyError } from '../../errors/policy-error.js';
import { PRIMITIVES, TypeTable } from '../../facts/type-table.js';
import type { Name, Program, Rule } from '../../syntax/ast.js';
import { nodesOf, type Syntax } from '../../syntax/variables.js';

/** Every type that a policy names. One without a block is accepted with a warning, and is no `Actor` or `Resource`. */
export function collectTypes(
  program: Program,
  rules: readonly Rule[],
  declarations: Declarations,
  warnings: Diagnostic[],
): TypeTable {
  const entityTypes = new Map<string, Iterable<string>>();
  for (const [name, type] of declarations.types) {
    if (PRIMITIVES.includes(name)) {
      throw new PolicyError('invalid_type', `${quote(name)} is built in, and cannot have a block`, type.name.span);
    }
    entityTypes.set(name, type.supertypes);
  }

  const known = new Set([...PRIMITIVES, ...UNIONS, ...entityTypes.keys()]);
  const mentions = [
    ...program.blocks.flatMap((block) => block.relations.map((relation) => relation.value)),
    ...program.signatures.flatMap(({ parameters }) => parameters.map((parameter) => declaredTypeOf(parameter))),
    ...rules.flatMap(({ parameters, body }) =>
      [...parameters.flatMap(({ term, specializer }) => [term, specializer]), body].flatMap(typeNamesIn),
    ),
  ];
  for (const { text, span } of mentions) {
    if (known.has(text) || entityTypes.has(text)) continue;
    const hint = didYouMean(text, known) ?? `declare it with \`resource ${text} {}\``;
    warnings.push(diagnose('unknown_type', `the type ${quote(text)} has no block`, span, hint));
    entityTypes.set(text, [text]);
  }
  return new TypeTable(entityTypes);
}

/** A parameter of `declare`, written `User` or `user: User`. */
export function declaredTypeOf({ term, specializer }: Rule['parameters'][number]): Name {
  const type = specializer ?? term;
  if (type.kind === 'class' || type.kind === 'variable') return { text: type.name, span: type.span };
  throw new PolicyError('syntax_error', '`declare` takes type names', type.span);
}

function typeNamesIn(root: Syntax | undefined): Name[] {
  return (root ? nodesOf(root) : []).flatMap((node) => {
    if (node.kind === 'class') return { text: node.name, span: node.span };
    if (node.kind !== 'entity') return [];
    if (!UNIONS.includes(node.type.text)) return node.type;
    throw new PolicyError('invalid_type', `an entity needs its exact type, not ${quote(node.type.text)}`, node.span);
  });
}
