import { LRUCache } from "lru-cache";
import {
  type Bookmark,
  bookmarkMoved,
  MAX_BOOKMARKS,
} from "../../../schema/calls/config/bookmarks.ts";
import type { Mac } from "../../../schema/values/mac.ts";
import type { SkillContext } from "../../conversation/skill.ts";

const MAX_REMEMBERED = 100_000;

/** A host's own latest places, which the edge may not have had when it gave a config. */
export type RecentPlaces = LRUCache<Mac, Map<string, Bookmark>>;

export function recentPlaces(): RecentPlaces {
  return new LRUCache({ maxSize: MAX_REMEMBERED, sizeCalculation: (places) => places.size });
}

/** Where one toy stopped in each story and pack. */
export class Bookmarks {
  readonly #context: SkillContext;
  readonly #recent: RecentPlaces;

  constructor(context: SkillContext, recent: RecentPlaces) {
    this.#context = context;
    this.#recent = recent;
  }

  /** The latest first. */
  all(): Map<string, Bookmark> {
    const stored = Object.entries(this.#context.config().places);
    const recent = this.#recent.get(this.#context.toy.mac) ?? [];
    const oldestFirst = [...stored, ...recent].sort(([, left], [, right]) => left.at - right.at);
    const latest = [...new Map(oldestFirst)].reverse();
    return new Map(latest.sort(([, left], [, right]) => right.at - left.at));
  }

  positionIn(subject: string): number {
    return this.all().get(subject)?.position ?? 0;
  }

  mark(subject: string, position: number): void {
    const { toy, services } = this.#context;
    const { mac } = toy;
    const others = [...(this.#recent.get(mac) ?? [])].filter(([each]) => each !== subject);
    const place = { position, at: services.clock.now() };
    this.#recent.set(mac, new Map([...others.slice(1 - MAX_BOOKMARKS), [subject, place]]));
    services.record(bookmarkMoved, mac, { subject, position });
  }
}
