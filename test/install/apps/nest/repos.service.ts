import { Injectable } from '@nestjs/common';
import { PreAuthorize } from 'nest-portcullis';

@Injectable()
export class ReposService {
  @PreAuthorize("hasPermission(#id, 'Repository', 'read')")
  async find(id: string): Promise<{ id: string }> {
    return { id };
  }
}
