import { Injectable } from '@nestjs/common';
import { PolicyEngine, PreAuthorize } from 'nest-portcullis';

@Injectable()
export class ReposService {
  constructor(private readonly engine: PolicyEngine) {}

  // No return type: the compiler must be able to name one in an app that does not import `nest-portcullis/polar`.
  readableBy(id: string) {
    return this.engine.list({ type: 'User', id }, 'read', 'Repository');
  }

  @PreAuthorize("hasPermission(#id, 'Repository', 'read')")
  async find(id: string): Promise<{ id: string }> {
    return { id };
  }
}
