import { placeOf, PortcullisError, type Place, type Source } from '../../../polar/src/index.js';

/** A file of facts that cannot be used. The message is one line, and starts with the place. */
export class FactFileError extends PortcullisError implements Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;

  /** @internal */
  constructor({ file, line, column }: Place, problem: string, options?: ErrorOptions) {
    super('invalid_fact_file', `${file}:${line}:${column}: ${problem}`, options);
    this.file = file;
    this.line = line;
    this.column = column;
  }
}

export function errorAt(source: Source, offset: number, problem: string): FactFileError {
  return new FactFileError(placeOf({ source, start: offset, end: offset }), problem);
}
