/** A policy file or a query, with line ends normalised. */
export class Source {
  readonly text: string;
  private lineStarts: number[] | undefined;

  constructor(
    readonly name: string,
    text: string,
  ) {
    this.text = text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
  }

  /** The line that holds `offset`: its number, from 1, and where it starts and ends. */
  lineAt(offset: number): { number: number; start: number; end: number } {
    const starts = (this.lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), (match) => match.index + 1)]);
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { number: low + 1, start: starts[low]!, end: (starts[low + 1] ?? this.text.length + 1) - 1 };
  }
}

export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end);
}
