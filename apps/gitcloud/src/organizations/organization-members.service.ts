import { Injectable } from '@nestjs/common';
import type { Kysely } from 'kysely';
import { SqlFactSource } from 'nest-portcullis/sql';
import { Caller } from '../access/caller.js';
import { entity } from '../access/entity.js';
import { Database } from '../database/database.js';
import type { Tables } from '../database/tables.js';
import { conflict } from '../http/field-errors.js';
import { paginate, type Page, type PageQuery } from '../http/paging.js';
import { RolesService } from '../roles/roles.service.js';
import { UsersService, type User } from '../users/users.service.js';

export interface OrganizationMember extends User {
  /** Null once their custom role has been deleted. */
  role: string | null;
}

@Injectable()
export class OrganizationMembersService {
  constructor(
    private readonly db: Database,
    private readonly facts: SqlFactSource<Tables>,
    private readonly caller: Caller,
    private readonly users: UsersService,
    private readonly roles: RolesService,
  ) {}

  async list(organizationId: number, page: PageQuery): Promise<Page<OrganizationMember>> {
    const members = this.db
      .selectFrom('organizationMembers')
      .innerJoin('users', 'users.id', 'userId')
      .leftJoin('customRoles', 'customRoles.id', 'customRoleId')
      .select(({ fn }) => ['users.id', 'username', fn.coalesce('role', 'customRoles.name').as('role')])
      .where('organizationMembers.organizationId', '=', organizationId)
      .where(await this.caller.mayRead('User', 'users.id'));
    return paginate(members, 'userId', page);
  }

  async assign(organizationId: number, username: string, role: string): Promise<OrganizationMember> {
    const user = await this.users.find(username);
    const roleColumns = await this.roles.resolve(organizationId, role);
    await this.keepingAnAdmin(organizationId, (tx) =>
      tx
        .insertInto('organizationMembers')
        .values({ organizationId, userId: user.id, ...roleColumns })
        .onConflict((existing) => existing.columns(['organizationId', 'userId']).doUpdateSet(roleColumns))
        .execute(),
    );
    return { ...user, role };
  }

  /** They also lose their roles on its repositories and, by a foreign key, their places in its groups. */
  async remove(organizationId: number, username: string): Promise<void> {
    const { id: userId } = await this.users.find(username);
    await this.keepingAnAdmin(organizationId, async (tx) => {
      await tx
        .deleteFrom('organizationMembers')
        .where((row) => row.and({ organizationId, userId }))
        .returning('userId')
        .executeTakeFirstOrThrow();
      const repositories = tx.selectFrom('repositories').select('id').where('organizationId', '=', organizationId);
      await tx
        .deleteFrom('repositoryMembers')
        .where('userId', '=', userId)
        .where('repositoryId', 'in', repositories)
        .execute();
    });
  }

  /** Makes one change at a time in an organization, and rolls it back if no person is left with the admin role. */
  private keepingAnAdmin(organizationId: number, change: (tx: Kysely<Tables>) => Promise<unknown>): Promise<void> {
    return this.db.transaction().execute(async (tx) => {
      // A write locks the row in any database, so two admins who leave at once cannot each count on the other.
      await tx
        .updateTable('organizations')
        .set((row) => ({ description: row.ref('description') }))
        .where('id', '=', organizationId)
        .execute();
      // The change before this one may have removed the caller, since the route's rule let them in.
      await this.facts.within(tx, () =>
        this.caller.authorize('manage_members', entity('Organization', organizationId)),
      );
      await change(tx);
      await tx
        .selectFrom('organizationMembers')
        .select('userId')
        .where((row) => row.and({ organizationId, role: 'admin' }))
        .executeTakeFirstOrThrow(() => conflict('last_admin', 'username', "belongs to the organization's last admin"));
    });
  }
}
