import { Injectable, type ExecutionContext, type OnModuleInit, type Type } from '@nestjs/common';
import { PATH_METADATA } from '@nestjs/common/constants.js';
import { HttpAdapterHost, MetadataScanner } from '@nestjs/core';
import { Authenticator } from '../../../authentication/src/index.js';
import { classesOf, reportProblems, type Problem } from '../../../authorization/src/index.js';
import { Container, providedClasses } from '../method-security/container.js';
import { PATTERN_METADATA } from '../pipeline/metadata-keys.js';
import { extend, type RouteTarget } from '../pipeline/nest-hooks.js';
import { RouteFinder } from '../routes/route-finder.js';
import { isMarkedSigned, requiresSignature } from './signature-required.decorator.js';

const WITH_BODY = ['POST', 'PUT', 'PATCH', 'ALL'];

/** Knows which routes have `@SignatureRequired()`, and stops the start where it could not do its work. */
@Injectable()
export class SignedRoutes implements OnModuleInit {
  /** Each function that the router calls, with the controllers in which it needs a signature. */
  private readonly signed = new WeakMap<object, Set<unknown>>();
  /** Unknown if the application brings its own parsers. */
  private keepsRawBody: boolean | undefined;

  constructor(
    private readonly authenticator: Authenticator,
    private readonly container: Container,
    private readonly finder: RouteFinder,
    http: HttpAdapterHost,
  ) {
    if (authenticator.signatures) http.init$.subscribe(() => this.watchParsers(http.httpAdapter));
  }

  mount({ instance, handler, key }: RouteTarget): void {
    // Nest 12 names the class as it was registered, and Nest 11 the prototype's `constructor`.
    const types = classesOf(Object.getPrototypeOf(instance) as object) as Type[];
    if (!types.some((type) => requiresSignature(type, key))) return;
    this.signed.set(handler, new Set([...(this.signed.get(handler) ?? []), ...types]));
  }

  has(context: ExecutionContext): boolean {
    return this.signed.get(context.getHandler())?.has(context.getClass()) ?? false;
  }

  onModuleInit(): void {
    const controllers = new Set(this.container.controllers());
    const marked = this.container.wrappers().filter((wrapper) => providedClasses(wrapper).some(isMarkedAnywhere));
    if (marked.length === 0) return;
    const problems = [
      ...marked.flatMap((wrapper) =>
        misplacedIn(providedClasses(wrapper).find(isMarkedAnywhere)!, controllers.has(wrapper)),
      ),
      ...this.finder.find().flatMap(({ name, method, signed }) => (signed ? this.unmetBy(name, method) : [])),
    ];
    if (problems.length > 0) throw reportProblems(problems);
  }

  private unmetBy(route: string, method: string): Problem[] {
    if (!this.authenticator.signatures) return [problem(route, 'needs the `signatures` option')];
    if (this.keepsRawBody !== false || !WITH_BODY.includes(method)) return [];
    return [problem(route, 'needs the raw body; create the application with { rawBody: true }')];
  }

  /** Nest tells only its adapter about the `rawBody` option. */
  private watchParsers(adapter: object | null | undefined): void {
    if (!adapter) return;
    extend(adapter, 'registerParserMiddleware', (_adapter, register, [, rawBody]) => {
      this.keepsRawBody ??= rawBody === true;
      return register();
    });
  }
}

function methodsOf(type: Type<unknown>): string[] {
  return new MetadataScanner().getAllMethodNames(type.prototype as object);
}

function isMarkedAnywhere(type: Type<unknown>): boolean {
  return isMarkedSigned(type) || methodsOf(type).some((key) => isMarkedSigned(type, key));
}

/** Where the decorator would seem to protect something, and would not. */
function misplacedIn(type: Type<unknown>, isController: boolean): Problem[] {
  const advice = "works only on a controller's HTTP routes";
  if (!isController) return [problem(type.name, advice)];
  const has = (metadata: string, key: string): boolean =>
    Reflect.hasMetadata(metadata, Reflect.get(type.prototype as object, key) as object);
  return methodsOf(type)
    .filter((key) =>
      has(PATTERN_METADATA, key) ? requiresSignature(type, key) : isMarkedSigned(type, key) && !has(PATH_METADATA, key),
    )
    .map((key) => problem(`${type.name}.${key}`, advice));
}

function problem(where: string, message: string): Problem {
  return { where, mistake: { message: `@SignatureRequired() ${message}` } };
}
