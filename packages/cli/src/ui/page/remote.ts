import { button, fill, type Child } from './dom.js';
import { state } from './parts.js';

/** An answer that comes sooner replaces the last one without a flicker. */
const PATIENCE = 200;

export async function fetchText(path: string, signal?: AbortSignal): Promise<string> {
  const response = await fetch(`api/${path}`, { signal });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text;
}

/** An element that shows something from the server, or that it is loading, or why it failed. */
export class Remote<Data> {
  #path: string | undefined;
  #version: string | undefined;
  #shown: string | undefined;
  #request: AbortController | undefined;

  constructor(
    readonly element: HTMLElement,
    private readonly render: (data: Data) => Child,
  ) {}

  /** Fetches if the path or the version is new. A refresh that brings the same answer leaves the element alone. */
  async show(path: string, version: string): Promise<void> {
    const isElsewhere = path !== this.#path;
    // A slow refresh is left to finish, or a log that keeps growing would starve it.
    if (!isElsewhere && (version === this.#version || this.#request)) return;
    [this.#path, this.#version] = [path, version];
    this.#request?.abort();
    const { signal } = (this.#request = new AbortController());
    const loading = isElsewhere ? setTimeout(() => this.#replace(state('Loading…')), PATIENCE) : undefined;
    try {
      const text = await fetchText(path, signal);
      if (isElsewhere || text !== this.#shown) this.#replace(this.render(JSON.parse(text) as Data), text);
      if (isElsewhere) this.element.scrollTop = 0;
    } catch (error) {
      if (signal.aborted) return;
      const retry = button('Try again', () => {
        this.#path = undefined;
        void this.show(path, version);
      });
      this.#replace(state('This cannot be shown', (error as Error).message, retry));
    } finally {
      clearTimeout(loading);
      if (!signal.aborted) this.#request = undefined;
    }
  }

  /** Shows something that needs no server. */
  showInstead(content: Child): void {
    this.#request?.abort();
    this.#path = this.#request = undefined;
    this.#replace(content);
  }

  #replace(content: Child, text?: string): void {
    this.#shown = text;
    fill(this.element, content);
  }
}
