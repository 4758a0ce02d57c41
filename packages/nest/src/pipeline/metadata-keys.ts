// Spelt out, as the packages that define them need not be installed.

export const GATEWAY_METADATA = 'websockets:is_gateway';
export const GATEWAY_MESSAGE_METADATA = 'websockets:message_mapping';

export const PATTERN_METADATA = 'microservices:pattern';
export const PATTERN_HANDLER_METADATA = 'microservices:handler_type';

export const RESOLVER_METADATA = 'graphql:resolver_type';
export const FIELD_RESOLVER_METADATA = ['graphql:resolve_property', 'graphql:resolve_reference'];
export const FIELD_MIDDLEWARE_METADATA = 'graphql:field_resolver_middleware';

export const CACHE_KEY_METADATA = 'cache_module:cache_key';
