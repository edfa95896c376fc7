import { isHush } from "../../conversation/phrasing.ts";
import type { News, SkillContext } from "../../conversation/skill.ts";
import { Timer } from "../../platform/timer.ts";

const QUIET_MS = 15_000;

/** `say` gives fixed words, from the question that is open. */
const REMINDERS = [
  {
    task: "Say warmly that there is no hurry, and ask the same question again.",
    say: (question: string) => `There is no hurry. ${question}`,
  },
  {
    task: "Give a small hint, without the answer, and ask the same question again.",
    say: (question: string) => `Have a guess! ${question}`,
  },
  {
    task: "Say that you are here whenever they want to go on. Ask nothing.",
    say: () => "I am here whenever you want to go on.",
  },
];

/** Nudges a child who has gone quiet, three times at most until they speak again. */
export class Reminders {
  readonly #context: SkillContext;
  readonly #timer: Timer;
  readonly #question: () => string;
  #given = 0;

  constructor(context: SkillContext, question: () => string) {
    this.#question = question;
    this.#context = context;
    this.#timer = new Timer(context.services.clock, context.closed);
  }

  follow(event: News): void {
    if (event.type === "child-heard") {
      this.#given = 0;
      this.#timer.stop();
    } else if (event.type === "model-failed" && !event.recovering) {
      this.rest();
    } else if (event.type === "transcribed" && isHush(this.#context.transcript().heard)) {
      this.rest();
    } else if (
      event.type === "reply-ended" ||
      (this.#timer.running && ["child-started", "playback-ended"].includes(event.type))
    ) {
      this.#wait();
    }
  }

  /** No question is waiting, so there is nothing to remind of until the child speaks. */
  rest(): void {
    this.#given = REMINDERS.length;
    this.#timer.stop();
  }

  #wait(): void {
    const reminder = REMINDERS[this.#given];
    if (reminder !== undefined) {
      this.#timer.start(QUIET_MS, () => this.#remind(reminder));
    }
  }

  #remind({ task, say }: (typeof REMINDERS)[number]): void {
    const { child, toy } = this.#context.floor();
    if (child !== "quiet" || toy !== "idle") {
      this.#wait();
    } else {
      this.#given += 1;
      const text = `The child has been quiet. ${task} Be brief, and call no tool. If they had asked to stop playing, say nothing.`;
      this.#context.ask({ text, say: say(this.#question()) }, "skill");
    }
  }
}
