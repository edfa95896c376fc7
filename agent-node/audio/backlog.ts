import { HEARING_RATE } from "../transport/link.ts";

export const MAX_BACKLOG = { audioMs: 60_000, items: 8000 };

export function audioMs(item: { pcm?: Buffer }): number {
  return ((item.pcm?.length ?? 0) / 2 / HEARING_RATE) * 1000;
}

/** The child's audio and the events among it, kept in order. When full, the oldest audio goes. */
export class Backlog<Item extends { type: string; pcm?: Buffer }> {
  #items: Item[] = [];
  #audioMs = 0;

  get items(): readonly Item[] {
    return this.#items;
  }

  push(item: Item): void {
    this.#items.push(item);
    this.#audioMs += audioMs(item);
    this.trim(MAX_BACKLOG.audioMs);
    if (this.#items.length > MAX_BACKLOG.items) {
      this.#remove(0);
    }
  }

  /** Keeps only the latest audio, up to this much. */
  trim(maxAudioMs: number): void {
    while (Math.round(this.#audioMs) > maxAudioMs) {
      this.#remove(this.#items.findIndex((item) => item.pcm));
    }
  }

  /** Empties the backlog and returns what it held. */
  take(): Item[] {
    const items = this.#items;
    this.#items = [];
    this.#audioMs = 0;
    return items;
  }

  #remove(index: number): void {
    const [removed = {}] = this.#items.splice(index, 1);
    this.#audioMs -= audioMs(removed);
  }
}
