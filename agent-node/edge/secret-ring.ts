import type { SharedSecrets } from "../../schema/values/settings.ts";

type List = [string, ...string[]];

/** The host's signing secrets. Every part holds these very lists, so a change reaches them all. */
export class SecretRing {
  readonly lists: Record<keyof SharedSecrets, List>;

  constructor({ WEBHOOK_SECRET, TOY_SECRET }: SharedSecrets) {
    this.lists = { WEBHOOK_SECRET: [...WEBHOOK_SECRET], TOY_SECRET: [...TOY_SECRET] };
  }

  replace(secrets: SharedSecrets): void {
    this.lists.WEBHOOK_SECRET.splice(0, Infinity, ...secrets.WEBHOOK_SECRET);
    this.lists.TOY_SECRET.splice(0, Infinity, ...secrets.TOY_SECRET);
  }
}
