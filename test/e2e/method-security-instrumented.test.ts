import { Injectable, Scope, type Provider } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { RolesAllowed } from 'nest-portcullis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { admin, ana, outcome, security } from './support/method-security.js';

class Reports {
  @RolesAllowed('ADMIN')
  read() {
    return 'report';
  }
}

/** As `@nestjs/observe` does: a proxy for the provider, whose methods run on the object behind it. */
function instanceDecorator(instance: unknown) {
  if (typeof instance !== 'object' || instance === null || !('read' in instance)) return instance;
  return new Proxy(instance, {
    get: (target, key) => (key === 'read' ? Reflect.get(target, key).bind(target) : Reflect.get(target, key)),
  });
}

describe("under Nest's `instrument` option", () => {
  async function answersOf(provider: Provider) {
    const root = { module: class Root {}, imports: [security()], providers: [provider] };
    const app = await NestFactory.create(root, {
      instrument: { instanceDecorator },
      logger: false,
      abortOnError: false,
    });
    onTestFinished(() => app.close());
    await app.init();
    const reports = await app.resolve('reports');
    return Promise.all([admin, ana].map((as) => outcome(() => as(() => reports.read()))));
  }

  it.each([
    ['a class', { useClass: Reports }],
    ['a transient class', { useClass: Reports, scope: Scope.TRANSIENT }],
    ['a request-scoped class', { useClass: Reports, scope: Scope.REQUEST }],
    ['a value', { useValue: new Reports() }],
    ['a factory', { useFactory: () => new Reports() }],
  ])('the rules of %s hold outside a request', async (_, recipe) => {
    expect(await answersOf({ provide: 'reports', ...recipe })).toEqual(['report', 403]);
  });

  it('an override in an object that a provider holds does not escape its inherited rule', async () => {
    class Drafts extends Reports {
      override read() {
        return 'draft';
      }
    }
    @Injectable()
    class Holder {
      readonly drafts = new Drafts();

      read() {
        return this.drafts.read();
      }
    }
    // Outside a request, an object that no application made has nobody to decide for it.
    const refused = 'rule_without_application';
    expect(await answersOf({ provide: 'reports', useClass: Holder })).toEqual([refused, refused]);
  });
});
