import type { ErrorCode } from './error-codes.js';

/** The base of every error that Portcullis raises. Match on `code`: it is stable, and messages are not. */
export class PortcullisError extends Error {
  /** @internal Spelt out, since a minifier renames classes. A subclass without this line has its own class name. */
  static override readonly name: string = 'PortcullisError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.name = new.target.name;
  }
}

/** An option, rule or key that cannot work. Raised at start-up wherever it can be seen there. */
export class ConfigurationError extends PortcullisError {
  /** @internal */
  static override readonly name: string = 'ConfigurationError';

  constructor(message: string, options?: ErrorOptions) {
    super('invalid_configuration', message, options);
  }
}

/** Something that a decision depends on did not answer. Over HTTP this is 503. */
export class StoreUnavailableError extends PortcullisError {
  /** @internal */
  static override readonly name: string = 'StoreUnavailableError';

  constructor(store: string, options?: ErrorOptions) {
    super('store_unavailable', `The ${store} is unavailable`, options);
  }
}
