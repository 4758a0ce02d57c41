import { PolicyError, PortcullisError, type Diagnostic } from '../../../polar/src/index.js';
import type { Terminal, Text } from './terminal.js';
import { messageOf } from './usage-error.js';

/** There is no line of the policy to show for these. */
const WITHOUT_SOURCE = ['unreadable_file', 'bad_encoding'];

/** Says why a command could not go on, and never with a stack trace. */
export function reportError(terminal: Terminal, error: unknown): void {
  if (error instanceof PolicyError) {
    for (const line of diagnosticLines(error, 'error')) terminal.warn(...line);
  } else terminal.warn(['red', 'error: '], messageOf(error));

  if (terminal.wantsJson) printErrorAsJson(terminal, error);
}

export function printErrorAsJson(terminal: Terminal, error: unknown): void {
  if (error instanceof PolicyError) return terminal.printJson({ error: plain(error) });
  const { code = 'failed', file, line, column }: Partial<Diagnostic> = error instanceof PortcullisError ? error : {};
  terminal.printJson({ error: { code, message: messageOf(error), file, line, column } });
}

/** `file:line:column: severity: problem`, then the underlined source and the hint. */
export function diagnosticLines(diagnostic: Diagnostic, severity: 'error' | 'warning'): Text[][] {
  const { code, file, line, column, hint } = diagnostic;
  const colour = severity === 'error' ? 'red' : 'yellow';
  const [, source = '', underline = '', ...hints] = diagnostic.message.split('\n');
  const place = code === 'unreadable_file' ? file : `${file}:${line}:${column}`;
  const heading: Text[] = [['bold', `${place}: `], [colour, `${severity}: `], problemOf(diagnostic)];
  if (WITHOUT_SOURCE.includes(code)) return [hint === undefined ? heading : [...heading, `; ${hint}`]];
  return [heading, [source], [[colour, underline]], ...hints.map((each): Text[] => [['cyan', each]])];
}

/** What is wrong, without the place. */
export function problemOf({ message, line, column }: Diagnostic): string {
  const heading = message.split('\n', 1)[0]!;
  const place = `:${line}:${column}: `;
  return heading.slice(heading.indexOf(place) + place.length);
}

/** As data: an error's `message` would be left out of JSON. */
export function plain({ code, message, file, line, column, hint }: Diagnostic): Diagnostic {
  return { code, message, file, line, column, hint };
}

/** As the result of a command, with an empty line after each. */
export function printDiagnostics(terminal: Terminal, all: readonly Diagnostic[], severity: 'error' | 'warning'): void {
  for (const diagnostic of all)
    for (const line of [...diagnosticLines(diagnostic, severity), []]) terminal.print(...line);
}
