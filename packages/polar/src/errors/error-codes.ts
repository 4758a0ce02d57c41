/** Every `code` that an error can have. A code keeps its meaning for good, and a later release may add more. */
export type ErrorCode = RefusalCode | TokenErrorCode | RuleErrorCode | PolicyErrorCode | RequestErrorCode | FaultCode;

/** Why a caller is turned away. */
type RefusalCode =
  | 'authentication_required'
  | 'invalid_token'
  | 'invalid_signature'
  | 'bad_credentials'
  | 'account_disabled'
  | 'account_locked'
  | 'account_expired'
  | 'access_denied'
  | 'forbidden'
  | 'not_found'
  | 'cross_site_request'
  | 'invalid_input'
  | 'duplicate_user'
  | 'rate_limited';

/** Why a service account gets no token: the errors of RFC 6749, section 5.2. */
export type TokenErrorCode = 'invalid_request' | 'invalid_client' | 'unsupported_grant_type' | 'invalid_scope';

/** Why a rule could not be decided. */
export type RuleErrorCode =
  'rule_failed' | 'rule_must_wait' | 'rule_without_application' | 'argument_not_filterable' | 'result_not_filterable';

/** What is wrong with a policy or a query. */
export type PolicyErrorCode =
  | 'unreadable_file'
  | 'bad_encoding'
  | 'syntax_error'
  | 'wrong_dialect'
  | 'limit_exceeded'
  | 'duplicate_declaration'
  | 'undeclared_name'
  | 'invalid_type'
  | 'invalid_rule'
  | 'singleton_variable'
  | 'unbound_variable'
  | 'recursive_negation'
  | 'type_mismatch'
  | 'not_comparable'
  | 'untranslatable'
  | 'unregistered_class'
  | 'undefined_rule'
  | 'missing_rule'
  | 'inline_query_failed'
  | 'bad_lookup'
  | 'not_iterable'
  | 'keyword_arguments'
  | 'arithmetic_error'
  | 'endless_recursion';

/** What was wrong with a call. */
export type RequestErrorCode =
  | 'invalid_value'
  | 'invalid_fact'
  | 'invalid_request'
  | 'not_replayable'
  | 'read_only_facts'
  | 'no_facts'
  | 'would_wait'
  | 'untranslatable'
  | 'limit_exceeded';

/** What else can go wrong in an application, or in the command. */
type FaultCode =
  | 'invalid_configuration'
  | 'store_unavailable'
  | 'response_not_checkable'
  | 'failed_without_error'
  | 'reload_failed'
  | 'log_failed'
  | 'log_dropped'
  | 'invalid_parity'
  | 'invalid_usage'
  | 'invalid_fact_file'
  | 'missing_class';
