import type { CardAnswer, CardItem } from "../../../schema/values/card-answer.ts";
import type { DialogueEvent } from "../../conversation/dialogue.ts";
import { INVITATION } from "../../conversation/instructions.ts";
import type { Skill, SkillSource, Stage } from "../../conversation/skill.ts";
import type { LinkEvent } from "../../transport/link.ts";
import { Bookmarks, recentPlaces } from "./bookmarks.ts";
import { performAlone } from "./perform.ts";

const CARD_FAILED = "Oh dear, I can't play all of that card right now.";

export function cardSkill(): SkillSource {
  const recent = recentPlaces();
  return { create: (stage) => new CardVoices(stage, new Bookmarks(stage, recent)) };
}

/** Answers a tap with one item of its card. A pack moves on only when that item has been heard. */
class CardVoices implements Skill {
  readonly #stage: Stage;
  readonly #bookmarks: Bookmarks;
  /** Set while the model answers an item. */
  #onAnswered: (() => void) | undefined;

  constructor(stage: Stage, bookmarks: Bookmarks) {
    this.#stage = stage;
    this.#bookmarks = bookmarks;
  }

  receive(event: LinkEvent): boolean {
    if (event.type === "card") {
      this.#answer(event.card, event.sequence);
    }
    return event.type === "card";
  }

  follow(event: DialogueEvent): void {
    if (event.type === "reply-ended") {
      if (event.outcome !== "dismissed") {
        this.#onAnswered?.();
      }
      this.#onAnswered = undefined;
    } else if (event.type === "child-started" && !this.#stage.dialogue.busy) {
      this.#onAnswered = undefined;
    }
  }

  #answer(card: CardAnswer, sequence: number | undefined): void {
    const subject = `pack:${card.packCode ?? card.rfidUid}`;
    const wanted =
      sequence === undefined
        ? this.#bookmarks.positionIn(subject)
        : card.items.findIndex((item) => item.sequence === sequence);
    const index = card.items[wanted] ? wanted : 0;
    const markAt = (position: number): void => {
      if (card.items.length > 1 && position !== this.#bookmarks.positionIn(subject)) {
        this.#bookmarks.mark(subject, position);
      }
    };
    const moveOn = (): void => markAt((index + 1) % card.items.length);
    markAt(index);
    if (card.contentType === "read_only" || card.contentType === "animal") {
      this.#read(card, card.items[index], moveOn);
    } else {
      this.#ask(card, card.items[index], moveOn);
    }
  }

  #read(card: CardAnswer, item: CardItem | undefined, moveOn: () => void): void {
    const { speech, recordings } = this.#stage.services;
    const { voice } = this.#stage.config().character;
    const text = item?.text || item?.promptText || card.promptText || item?.title || card.title;
    const url = card.contentType === "animal" && item?.audioUrl;
    const sounds = [speech.of(text, voice), ...(url ? [recordings.at(url)] : [])];
    void performAlone(this.#stage, async (recital) => {
      const ending = await recital.play(...sounds);
      if (ending !== "stopped") {
        moveOn();
      }
      if (ending === "failed") {
        await recital.play(speech.of(CARD_FAILED, voice));
      }
    });
  }

  #ask(card: CardAnswer, item: CardItem | undefined, moveOn: () => void): void {
    const { dialogue, greeting } = this.#stage;
    const text = item?.promptText || item?.text || card.promptText;
    const question = text || (card.contentType === "ai" ? undefined : card.title);
    if (question === undefined && greeting.due) {
      greeting.give();
    } else if (question !== undefined || !dialogue.ears.childHasFloor) {
      greeting.skip();
      dialogue.instruct(question === undefined ? INVITATION : { text: question }, "card");
      this.#onAnswered = moveOn;
    }
  }
}
