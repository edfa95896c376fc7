import { StationError } from "../errors.ts";

/** The item that the next card is for. After the last comes the first, for the next set of cards. */
export class ItemCursor {
  readonly #titles: string[];
  #sequence: number;

  constructor(titles: string[], from: number) {
    if (from > titles.length) {
      throw new StationError(`This pack has ${titles.length} items, so there is no item ${from}.`);
    }
    this.#titles = titles;
    this.#sequence = from;
  }

  get sequence(): number {
    return this.#sequence;
  }

  get prompt(): string {
    const title = this.#titles[this.#sequence - 1];
    return `Next, item ${this.#sequence} of ${this.#titles.length}: ${title}`;
  }

  advance(): void {
    this.#sequence = (this.#sequence % this.#titles.length) + 1;
  }
}
