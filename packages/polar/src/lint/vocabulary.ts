import { namesOf } from '../blocks/declarations.js';
import { nodesOfRule } from '../syntax/variables.js';
import { Reasoner } from './reasoner.js';
import { ANY_TYPE, ANYTHING, type Possible, type World } from './world.js';

/** The actions that make sense on exactly one type. */
export interface TypeActions {
  readonly type: string;
  readonly named: readonly string[];
  /** Some rule takes its action from elsewhere, as one for custom roles or a superuser does. */
  readonly isOpen: boolean;
}

/** An action that no policy names, since no file can hold half a character. */
const UNNAMED = '\uD800';

export function actionsByType(world: World): TypeActions[] {
  const reasoner = new Reasoner(world);
  const heads = ['allow', 'has_permission']
    .flatMap((name) => world.rulesFor(name, 3))
    .map((rule) => reasoner.headOf(rule));
  const literals = world.rules.flatMap(nodesOfRule).flatMap((node) => (node.kind === 'literal' ? [node.value] : []));
  const mentioned = new Set(literals.filter((value) => typeof value === 'string'));

  return world.typeNames.map((type) => {
    const types = world.typesOf(type, true);
    const mayAllow = (action: string): boolean =>
      reasoner.mayHold('allow', [ANYTHING, { types: ANY_TYPE, values: [action] }, { types }]);
    const declared = [...world.declarations.types]
      .filter(([name]) => world.typesOf(name) & types)
      .flatMap(([, { members }]) => namesOf(members, 'permission'));
    const inHeads = heads.flatMap(([, action, resource]) => (resource!.types & types ? stringsIn(action!) : []));
    const isOpen = mayAllow(UNNAMED);
    // Such as those that a rule hands down from a parent.
    const reachable = isOpen ? [] : [...mentioned].filter(mayAllow);
    return { type, named: [...new Set([...declared, ...inHeads, ...reachable])], isOpen };
  });
}

/** The types that are declared as actors, or that some rule allows to act. */
export function actorTypes(world: World): string[] {
  const reasoner = new Reasoner(world);
  return world.typeNames.filter((type) => {
    const types = world.typesOf(type, true);
    return (world.typesOf('Actor') & types) !== 0n || reasoner.mayHold('allow', [{ types }, ANYTHING, ANYTHING]);
  });
}

function stringsIn({ values = [] }: Possible): string[] {
  return values.filter((value) => typeof value === 'string');
}
