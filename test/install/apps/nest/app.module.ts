import { Module, type OnModuleInit } from '@nestjs/common';
import { PolicyEngine, SecurityModule } from 'nest-portcullis';
import { AppController } from './app.controller.js';
import { BEN_READS_ANVIL } from './facts.js';
import { ReposService } from './repos.service.js';
import { Users } from './users.js';

export const jwt = { secret: process.env.JWT_SECRET };

@Module({
  imports: [SecurityModule.forRoot({ jwt, users: Users, policy: { files: ['src/app.polar'] } })],
  controllers: [AppController],
  providers: [ReposService],
})
export class AppModule implements OnModuleInit {
  constructor(private readonly engine: PolicyEngine) {}

  onModuleInit(): Promise<void> {
    return this.engine.facts.insert(BEN_READS_ANVIL);
  }
}
