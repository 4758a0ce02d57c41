import { linesOf, type Progress } from './lines.js';
import { parseLogLine, type ParsedLine } from './parse-line.js';

/** A line of a log, numbered from 1. */
export type LogLine = ParsedLine & { readonly line: number };

/** The options of `readDecisionLog` and `replayLog`. */
export interface ReadLogOptions {
  /** Called after each chunk of the file. */
  readonly onProgress?: Progress;
}

/** Streams a decision log. A line that cannot be read is reported in its place, and a blank one is passed over. */
export async function* readDecisionLog(
  file: string | URL,
  { onProgress }: ReadLogOptions = {},
): AsyncGenerator<LogLine> {
  let line = 0;
  for await (const lines of linesOf(file, onProgress)) {
    for (const { bytes, isEnded } of lines) {
      const parsed = parseLogLine(bytes, isEnded);
      line++;
      if (parsed) yield { line, ...parsed };
    }
  }
}
