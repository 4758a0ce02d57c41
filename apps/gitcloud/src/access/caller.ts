import { Injectable } from '@nestjs/common';
import { sql, type AliasedExpression, type Expression, type SqlBool } from 'kysely';
import { AuthenticationRequiredError, PolicyEngine, SecurityContext } from 'nest-portcullis';
import type { Entity, Explanation, Fact } from 'nest-portcullis/polar';
import { allowedResources } from 'nest-portcullis/sql';
import { entity, type EntityType } from './entity.js';

/** With what the caller may do to it, so that a front end knows which controls to offer. */
export type WithPermissions<Resource> = Resource & { type: EntityType; permissions: string[] };

/** For a row that was selected with `permissionsColumn`. */
export function withListedPermissions<Row extends { permissions: string }>(
  type: EntityType,
  { permissions, ...row }: Row,
): WithPermissions<Omit<Row, 'permissions'>> {
  return { ...row, type, permissions: permissions.split(' ').sort() };
}

/** Whoever is making the current request, and what the policy says of them. */
@Injectable()
export class Caller {
  constructor(private readonly engine: PolicyEngine) {}

  get id(): number {
    const { principal } = SecurityContext.authentication;
    if (!principal) throw new AuthenticationRequiredError();
    return Number(principal.id);
  }

  /** Rejects as a decorator would, with a 403 or a 404. */
  authorize(action: string, resource: Entity): Promise<void> {
    return this.engine.authorize(this.actor, action, resource);
  }

  async withPermissions<Row extends { id: number }>(type: EntityType, row: Row): Promise<WithPermissions<Row>> {
    const permissions = await this.engine.actions(this.actor, entity(type, row.id));
    return { ...row, type, permissions: permissions.toSorted() };
  }

  /** It shows the policy and other people's roles, so only the demo calls it. */
  explain(action: string, resource: Entity): Promise<Explanation> {
    return this.engine.explain(this.actor, action, resource);
  }

  /** The policy as a condition for a list's own query, so its pages are full: `idColumn` is of something they may read. */
  async mayRead(type: EntityType, idColumn: string): Promise<Expression<SqlBool>> {
    const readable = await allowedResources(this.engine, this.actor, 'read', type);
    return readable.kysely(idColumn);
  }

  /** Which of `actions` they may take on each row, as a column of a list's own query, so a page is one statement. */
  async permissionsColumn(
    type: EntityType,
    idColumn: string,
    actions: readonly string[],
  ): Promise<AliasedExpression<string, 'permissions'>> {
    const cases = actions.map(async (action) => {
      const allowed = await allowedResources(this.engine, this.actor, action, type, { plan: 'per-row' });
      return sql`case when ${allowed.kysely(idColumn)} then ${sql.lit(action)} end`;
    });
    return sql<string>`concat_ws(' ', ${sql.join(await Promise.all(cases))})`.as('permissions');
  }

  /** Whether they can do all that `other` can in `scope`, were `supposing` true. */
  matches(other: Entity, scope: Entity, supposing: readonly Fact[] = []): Promise<boolean> {
    const facts: Fact[] = [['is_scope', scope], ...supposing];
    return this.engine.isAllowed(this.actor, 'match', other, { facts });
  }

  private get actor(): Entity {
    return entity('User', this.id);
  }
}
