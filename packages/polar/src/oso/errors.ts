import type { PolicyErrorCode } from '../errors/error-codes.js';
import { PolicyError } from '../errors/policy-error.js';
import { PortcullisError } from '../errors/portcullis-error.js';
import { RequestError } from '../errors/request-error.js';

// Code written for `oso` tells errors apart by these class names, and by the `name`s below.

export const OsoError = subclass('OsoError', PortcullisError);
const PolarError = subclass('PolarError', OsoError);
export const DataFilteringConfigurationError = subclass('DataFilteringConfigurationError', PolarError);
export const DuplicateClassAliasError = subclass('DuplicateClassAliasError', PolarError);
export const InvalidConstructorError = subclass('InvalidConstructorError', PolarError);
export const PolarFileExtensionError = subclass('PolarFileExtensionError', PolarError);
export const UnexpectedExpressionError = subclass('UnexpectedExpressionError', PolarError);
export const UnregisteredClassError = subclass('UnregisteredClassError', PolarError);

const IN_OSO: Readonly<Record<PolicyErrorCode, string | typeof PolarError>> = {
  unreadable_file: subclass('PolarFileNotFoundError', PolarError),
  inline_query_failed: subclass('InlineQueryFailedError', PolarError),
  unregistered_class: UnregisteredClassError,
  not_iterable: subclass('InvalidIteratorError', PolarError),
  keyword_arguments: subclass('KwargsError', PolarError),
  bad_encoding: 'ParseError::InvalidToken',
  syntax_error: 'ParseError::UnrecognizedToken',
  wrong_dialect: 'ParseError::UnrecognizedToken',
  limit_exceeded: 'ParseError::LimitExceeded',
  duplicate_declaration: 'ValidationError::DuplicateResourceBlockDeclaration',
  undeclared_name: 'ValidationError::ResourceBlock',
  invalid_type: 'ValidationError::ResourceBlock',
  invalid_rule: 'ValidationError::InvalidRule',
  recursive_negation: 'ValidationError::InvalidRule',
  missing_rule: 'ValidationError::MissingRequiredRule',
  singleton_variable: 'ValidationError::SingletonVariable',
  undefined_rule: 'RuntimeError::QueryForUndefinedRule',
  unbound_variable: 'RuntimeError::UnhandledPartial',
  type_mismatch: 'RuntimeError::TypeError',
  untranslatable: 'RuntimeError::Unsupported',
  not_comparable: 'RuntimeError::Unsupported',
  bad_lookup: 'RuntimeError::Application',
  arithmetic_error: 'RuntimeError::ArithmeticError',
  endless_recursion: 'RuntimeError::StackOverflow',
};

const WHILE_CHECKING: Partial<typeof IN_OSO> = {
  undefined_rule: 'ValidationError::UndefinedRuleCall',
  unregistered_class: 'ValidationError::UnregisteredClass',
};

/** Throws the error as `oso` would name it. Its code, place and message stay ours. */
export function rethrow(error: unknown, phase?: 'checking'): never {
  if (error instanceof RequestError && error.code === 'limit_exceeded')
    throw named('RuntimeError::QueryTimeout', error);
  if (!(error instanceof PolicyError)) throw error;
  const { code, message, file, line, column, hint } = error;
  const counterpart = (phase && WHILE_CHECKING[code]) ?? IN_OSO[code];
  if (typeof counterpart === 'string') throw named(counterpart, error);
  throw Object.assign(new counterpart(code, message, { cause: error }), { file, line, column, hint });
}

export function named(name: string, error: PortcullisError): PortcullisError {
  return Object.assign(error, { name });
}

/** The name is text, so that a minifier leaves it alone. */
function subclass(name: string, Base: typeof PortcullisError): typeof PortcullisError {
  return Object.defineProperty(class extends Base {}, 'name', { value: name });
}
