import { CUSTOM_ROUTE_ARGS_METADATA, METHOD_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { classesOf, findProperty, type Framework, type Key } from '../../../authorization/src/index.js';
import {
  FIELD_RESOLVER_METADATA,
  GATEWAY_MESSAGE_METADATA,
  GATEWAY_METADATA,
  PATTERN_HANDLER_METADATA,
  RESOLVER_METADATA,
} from '../pipeline/metadata-keys.js';
import { OBSERVABLES } from './observables.js';

const LIFECYCLE_HOOKS: readonly Key[] = [
  'onModuleInit',
  'onApplicationBootstrap',
  'onModuleDestroy',
  'beforeApplicationShutdown',
  'onApplicationShutdown',
];

const HANDLER_METADATA = [
  METHOD_METADATA,
  GATEWAY_MESSAGE_METADATA,
  RESOLVER_METADATA,
  ...FIELD_RESOLVER_METADATA,
  PATTERN_HANDLER_METADATA,
];

interface RouteParameter {
  /** A `RouteParamtypes` value, or another transport's, which reuse the numbers. */
  readonly type: number;
  readonly index: number;
  readonly data?: unknown;
}

/** The parameters that Nest's own decorators fill. A custom one's argument, as in `@CurrentUser('id')`, names nothing. */
export function routeParameters(prototype: object, key: Key): RouteParameter[] {
  const all = (classesOf(prototype)
    .map((type): unknown => Reflect.getMetadata(ROUTE_ARGS_METADATA, type, key))
    .find(Boolean) ?? {}) as Record<string, RouteParameter>;
  return Object.entries(all)
    .filter(([place]) => !place.includes(CUSTOM_ROUTE_ARGS_METADATA))
    .map(([place, parameter]) => ({ ...parameter, type: Number.parseInt(place) }));
}

function isMarked(prototype: object, key: Key, metadata: string): boolean {
  const method: unknown = findProperty(prototype, key)?.value;
  return typeof method === 'function' && Reflect.hasMetadata(metadata, method);
}

/** Whether the method answers HTTP requests. */
export function isRoute(prototype: object, key: Key): boolean {
  return isMarked(prototype, key, METHOD_METADATA);
}

export function isGatewayMessage(prototype: object, key: Key): boolean {
  return isMarked(prototype, key, GATEWAY_MESSAGE_METADATA);
}

export function isFieldResolver(prototype: object, key: Key): boolean {
  return FIELD_RESOLVER_METADATA.some((metadata) => isMarked(prototype, key, metadata));
}

export function isGateway(prototype: object): boolean {
  return classesOf(prototype).some((type) => Reflect.hasMetadata(GATEWAY_METADATA, type));
}

export const NEST: Framework = {
  stream: OBSERVABLES,

  isLifecycleHook: (prototype, key) => LIFECYCLE_HOOKS.includes(key) || (key === 'afterInit' && isGateway(prototype)),

  isHandler: (prototype, key) =>
    HANDLER_METADATA.some((metadata) => isMarked(prototype, key, metadata)) ||
    ((key === 'handleConnection' || key === 'handleDisconnect') && isGateway(prototype)),

  copyMetadata(from, to, key) {
    for (const name of Reflect.getMetadataKeys(from, key!) as unknown[]) {
      Reflect.defineMetadata(name, Reflect.getMetadata(name, from, key!), to);
    }
  },

  readMetadata: (name, from): unknown => (Object(from) === from ? Reflect.getMetadata(name, from) : undefined),

  declaredResult: (prototype, key) =>
    (Reflect.getMetadata('design:returntype', prototype, key) as { prototype?: object } | undefined)?.prototype,

  parameterAliases: (prototype, key) =>
    routeParameters(prototype, key).flatMap(({ data, index }) =>
      typeof data === 'string' ? { name: data, index } : [],
    ),
};
