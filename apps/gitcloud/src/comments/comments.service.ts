import { Injectable } from '@nestjs/common';
import type { SelectQueryBuilder } from 'kysely';
import { Caller, withListedPermissions, type WithPermissions } from '../access/caller.js';
import { Database } from '../database/database.js';
import type { Tables } from '../database/tables.js';
import { paginate, type Page, type PageQuery } from '../http/paging.js';
import type { CommentText } from './comments.schemas.js';

export interface Comment {
  id: number;
  issueId: number;
  body: string;
  author: string;
}

@Injectable()
export class CommentsService {
  constructor(
    private readonly db: Database,
    private readonly caller: Caller,
  ) {}

  async list(issueId: number, page: PageQuery): Promise<Page<WithPermissions<Comment>>> {
    const readable = await this.caller.mayRead('Comment', 'comments.id');
    const permissions = await this.caller.permissionsColumn('Comment', 'comments.id', ['read', 'update', 'delete']);
    const comments = this.comments().select(permissions).where('issueId', '=', issueId).where(readable);
    const { items, nextCursor } = await paginate(comments, 'comments.id', page);
    return { items: items.map((row) => withListedPermissions('Comment', row)), nextCursor };
  }

  async find(id: number): Promise<WithPermissions<Comment>> {
    const comment = await this.comments().where('comments.id', '=', id).executeTakeFirstOrThrow();
    return this.caller.withPermissions('Comment', comment);
  }

  async create(issueId: number, { body }: CommentText): Promise<WithPermissions<Comment>> {
    const comment = { issueId, authorId: this.caller.id, body };
    const { id } = await this.db.insertInto('comments').values(comment).returning('id').executeTakeFirstOrThrow();
    return this.find(id);
  }

  async update(id: number, { body }: CommentText): Promise<WithPermissions<Comment>> {
    await this.db.updateTable('comments').set({ body }).where('id', '=', id).execute();
    return this.find(id);
  }

  async delete(id: number): Promise<void> {
    await this.db.deleteFrom('comments').where('id', '=', id).execute();
  }

  private comments(): SelectQueryBuilder<Tables, 'comments' | 'users', Comment> {
    return this.db
      .selectFrom('comments')
      .innerJoin('users', 'users.id', 'authorId')
      .select(['comments.id', 'issueId', 'body', 'username as author']);
  }
}
