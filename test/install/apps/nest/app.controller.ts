import { Controller, Get, Param } from '@nestjs/common';
import { CurrentUser, PreAuthorize, Public, type Principal } from 'nest-portcullis';
import { ReposService } from './repos.service.js';

@Controller()
export class AppController {
  constructor(private readonly repos: ReposService) {}

  @Public()
  @Get('health')
  health(): string {
    return 'ok';
  }

  @Get('admin')
  @PreAuthorize("hasRole('ADMIN')")
  admin(@CurrentUser() user: Principal): string {
    return user.id;
  }

  @Get('repos/:id')
  repo(@Param('id') id: string): Promise<{ id: string }> {
    return this.repos.find(id);
  }
}
