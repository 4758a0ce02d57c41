import type { CloudSolver } from '../cloud/cloud-solver.js';
import { Explainer } from '../cloud/explain/explainer.js';
import type { CloudPolicy } from '../cloud/policy/cloud-policy.js';
import { readQuery } from '../cloud/policy/query.js';
import type { Diagnostic } from '../errors/diagnostic.js';
import type { Explanation } from '../explain/explanation.js';
import { findRepeatedSlips, findUndeclaredMembers, findUnusedBlocks } from '../lint/cloud-slips.js';
import { findDeadRules } from '../lint/dead-rules.js';
import { factForms } from '../lint/fact-forms.js';
import { findUngrantedPermissions } from '../lint/permissions.js';
import { actionsByType, actorTypes } from '../lint/vocabulary.js';
import { cloudWorld, withoutGrantsByFact } from '../lint/worlds.js';
import { parseQuery } from '../syntax/parse.js';
import type { Source } from '../syntax/source.js';
import { findUnusableFacts, runCloudTests } from './cloud-tests.js';
import type { Vocabulary, Workbench } from './workbench.js';

export class CloudWorkbench implements Workbench {
  readonly policy: CloudPolicy;
  readonly standIns = [];

  constructor(readonly solver: CloudSolver) {
    this.policy = solver.policy;
  }

  lint(): Diagnostic[] {
    const { policy } = this;
    const world = cloudWorld(policy);
    return [
      ...policy.warnings,
      ...findRepeatedSlips(policy),
      ...findUndeclaredMembers(policy),
      ...findUnusedBlocks(policy),
      ...findDeadRules(world),
      ...findUngrantedPermissions(withoutGrantsByFact(world)),
      ...findUnusableFacts(this.solver).values(),
    ];
  }

  test(): ReturnType<Workbench['test']> {
    return runCloudTests(this.solver);
  }

  async explain(query: Source): Promise<Explanation> {
    const { policy, solver } = this;
    const condition = parseQuery(query, 'cloud');
    // The explainer renames variables, so the query's own mistakes are found first.
    readQuery(policy, condition);
    return new Explainer(solver, { source: solver.store, context: [] }).ofCondition(condition);
  }

  vocabulary(): Vocabulary {
    const world = withoutGrantsByFact(cloudWorld(this.policy));
    const actions = actionsByType(world);
    return { actions, actors: actorTypes(world), facts: factForms(this.policy, actions) };
  }
}
