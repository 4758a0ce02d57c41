import { UNIONS } from '../blocks/declarations.js';
import { quote } from '../errors/diagnostic.js';
import { PolicyError } from '../errors/policy-error.js';
import { PortcullisError } from '../errors/portcullis-error.js';
import { slipOf } from '../errors/slip.js';
import type { Class } from '../facts/value-reader.js';
import { LibraryPolicy } from '../library/policy/library-policy.js';
import { Registry } from '../library/values/registry.js';
import { placeOf } from '../rule-coverage/coverage.js';
import type { Lookup, Program } from '../syntax/ast.js';
import { nodesOf, nodesOfRule, type Syntax } from '../syntax/variables.js';

/** A stand-in is enough to check a policy. It has no instances and no members, so nothing is answered by guessing. */
export function loadWithStandIns(
  program: Program,
  classes: Readonly<Record<string, Class>> | undefined,
): { policy: LibraryPolicy; standIns: string[] } {
  if (classes) return { policy: load(program, Object.entries(classes)), standIns: [] };

  const statements = [
    ...program.rules.map(nodesOfRule),
    ...program.signatures.map((signature) => nodesOfRule({ ...signature, body: undefined })),
    ...program.inlineQueries.map((query) => nodesOf(query)),
  ];
  const statics = statements.flatMap(staticLookupsIn);
  const members = statics.flatMap(({ key }) => (key.kind === 'literal' ? String(key.value) : []));
  const standIns = classNamesIn(program, statements.flat(), statics);
  try {
    return {
      policy: load(
        program,
        standIns.map((name) => [name, standIn(name, members)]),
      ),
      standIns,
    };
  } catch (error) {
    if (!mayFitByInheritance(error, program, standIns)) throw error;
    const anyClass = standIn('any class', members);
    return {
      policy: load(
        program,
        standIns.map((name) => [name, anyClass]),
      ),
      standIns,
    };
  }
}

function load(program: Program, classes: readonly (readonly [string, Class])[]): LibraryPolicy {
  const registry = new Registry();
  for (const [name, type] of classes) registry.addClass(name, type);
  return new LibraryPolicy(program, registry);
}

function classNamesIn({ blocks }: Program, nodes: readonly Syntax[], statics: readonly Lookup[]): string[] {
  const declared = blocks.flatMap(({ name, relations }) => [name, ...relations.map(({ value }) => value)]);
  const mentions = [
    ...nodes.flatMap((node) => (node.kind === 'class' ? node.name : node.kind === 'new' ? node.className.text : [])),
    ...statics.flatMap(({ target }) => (target.kind === 'variable' ? target.name : [])),
  ];
  const builtIn = [...new Registry().classes.keys(), ...UNIONS];
  const repeated = mentions.filter((name, i) => mentions.indexOf(name) !== i);
  const sure = new Set([...builtIn, ...declared.map(({ text }) => text), ...repeated]);
  // A name that is used once and is nearly another gets no stand-in, so that it is warned of.
  const others = mentions.filter((name) => !sure.has(name) && slipOf(name, sure) === undefined);
  return [...sure, ...others].filter((name) => !builtIn.includes(name));
}

/** Such as `Repo.find(id)`: a capitalised variable that is only ever looked into must be a class. */
function staticLookupsIn(nodes: readonly Syntax[]): Lookup[] {
  const lookups = nodes.filter((node) => node.kind === 'lookup');
  const targets = new Set<Syntax>(lookups.map(({ target }) => target));
  const variables = nodes.flatMap((node) => (node.kind === 'variable' && !targets.has(node) ? node.name : []));
  return lookups.filter(
    ({ target }) => target.kind === 'variable' && /^\p{Lu}/u.test(target.name) && !variables.includes(target.name),
  );
}

function standIn(name: string, members: readonly string[]): Class {
  function StandIn(): never {
    throw new PortcullisError('missing_class', `this needs the real ${quote(name)}; give the classes, with --classes`);
  }
  for (const member of members) {
    if (!Object.hasOwn(StandIn, member)) Object.defineProperty(StandIn, member, { get: StandIn, configurable: true });
  }
  return StandIn as unknown as Class;
}

/** A rule for a class that has no block may fit its rule type through an ancestor, which a stand-in lacks. */
function mayFitByInheritance(error: unknown, { rules, blocks }: Program, standIns: readonly string[]): boolean {
  if (!(error instanceof PolicyError) || error.code !== 'invalid_rule') return false;
  const misfit = rules.find(({ span }) => {
    const { file, line, column } = placeOf(span);
    return file === error.file && line === error.line && column === error.column;
  });
  const blockless = standIns.filter((name) => !blocks.some((block) => block.name.text === name));
  return !!misfit?.parameters.some(({ specializer: type }) => type?.kind === 'class' && blockless.includes(type.name));
}
