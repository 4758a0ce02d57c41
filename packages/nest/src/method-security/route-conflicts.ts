import { INTERCEPTORS_METADATA, RESPONSE_PASSTHROUGH_METADATA } from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import {
  classesOf,
  findProperty,
  type Check,
  type Declaration,
  type Key,
  type Problem,
  type SecuredMethod,
} from '../../../authorization/src/index.js';
import { PATTERN_METADATA } from '../pipeline/metadata-keys.js';
import { valueAt } from '../transports/foreign-objects.js';
import { caches } from './cache-interceptor.js';
import { isFieldResolver, isGateway, isGatewayMessage, isRoute, NEST, routeParameters } from './nest-framework.js';

export interface GlobalEnhancers {
  /** Instances or classes. */
  readonly interceptors: readonly unknown[];
  /** Whether our guard is sure to run ahead of them. */
  readonly guarded: boolean;
}

const GATEWAY_ACK = 13;
const GRPC_STREAM_CALL = 'pt_stream';

const RETURN_OBJECT: Declaration = { kind: 'AuthorizeReturnObject', rule: undefined, options: {} };

const CACHED =
  'CacheInterceptor would answer from its cache without this rule being checked; cache inside the method instead';
const SENT =
  'a handler that takes @Res() or @Next() sends its own response, out of reach of this rule or its fallback; return the value, with @Res({ passthrough: true })';
const ACKNOWLEDGED =
  'a handler with @Ack() sends its own answer, out of reach of this rule or its fallback; return the value';
const WRITTEN =
  'a handler with @GrpcStreamCall() sends its own answer, out of reach of this rule or its fallback; return a stream, with @GrpcStreamMethod()';
const LEFT_CONNECTED =
  'its fallback would answer the denial and leave the client connected; put the fallback on the messages only';

/** The rules on a handler that something else on it would defeat. */
export function routeConflicts(
  { chain }: SecuredMethod,
  prototype: object,
  key: Key,
  global: GlobalEnhancers,
): Problem[] {
  const handler = findProperty(prototype, key)?.value as object | undefined;
  if (!handler || !NEST.isHandler(prototype, key)) return [];
  const local = [...classesOf(prototype), handler].flatMap(
    (place) => (Reflect.getMetadata(INTERCEPTORS_METADATA, place) ?? []) as unknown[],
  );
  const cachedGlobally = global.interceptors.some((interceptor) => caches(interceptor, handler));
  const cached = cachedGlobally || local.some((interceptor) => caches(interceptor, handler));
  const mayBeUnguarded = (cachedGlobally && !global.guarded) || isFieldResolver(prototype, key);
  const safe = mayBeUnguarded ? [] : chain.before.slice(0, chain.early);
  const sent = whyItSendsItsOwnAnswer(prototype, key, handler);
  const decidesConnection = key === 'handleConnection' && isGateway(prototype);
  const admitsTheDenied = ({ fallback, permitsAll }: Check): boolean => decidesConnection && !!fallback && !permitsAll;

  const conflicts = (declaration: Declaration, isAheadOfCache: boolean, shapesAnswer: boolean): Problem[] =>
    [cached && !isAheadOfCache && CACHED, shapesAnswer && sent].flatMap((message) =>
      message ? { where: chain.setting.name, declaration, mistake: { message } } : [],
    );
  return [
    ...chain.checks.flatMap((check) =>
      conflicts(
        check.declaration,
        safe.includes(check) || (check.permitsAll && chain.before.includes(check)),
        check.fallback !== undefined || chain.after.includes(check),
      ),
    ),
    ...chain.checks
      .filter(admitsTheDenied)
      .map(({ declaration }) => ({ where: chain.setting.name, declaration, mistake: { message: LEFT_CONNECTED } })),
    ...(chain.setting.present ? conflicts(RETURN_OBJECT, false, true) : []),
  ];
}

function whyItSendsItsOwnAnswer(prototype: object, key: Key, handler: object): string | undefined {
  const takes = (...types: number[]): boolean =>
    routeParameters(prototype, key).some(({ type }) => types.includes(type));
  if (isGatewayMessage(prototype, key)) return takes(GATEWAY_ACK) ? ACKNOWLEDGED : undefined;
  const patterns = [Reflect.getMetadata(PATTERN_METADATA, handler) as unknown].flat();
  if (patterns.some((pattern) => valueAt(pattern, 'streaming') === GRPC_STREAM_CALL)) return WRITTEN;
  const sends =
    isRoute(prototype, key) &&
    takes(RouteParamtypes.RESPONSE, RouteParamtypes.NEXT) &&
    !Reflect.getMetadata(RESPONSE_PASSTHROUGH_METADATA, prototype.constructor, key);
  return sends ? SENT : undefined;
}
