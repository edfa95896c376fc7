import { wordsOf } from "../../safety/words.ts";

const OWN = `dog cat pet puppy kitten family mom mum mommy mummy mother dad daddy papa father
  brother sister grandma grandpa friend`.split(/\s+/);

const PHRASES = [
  ...["story about", "tell me a story", "tell a story", "kahani", "कहानी"],
  ...["do you remember", "remember my", "remember when", "yaad hai", "याद है"],
  ...["about my", ...OWN.flatMap((word) => [`my ${word}`, `my ${word}s`])],
  ...["what's my", "what is my", "who's my", "who is my"],
].map(spaced);

function spaced(text: string): string {
  return ` ${wordsOf(text).join(" ")} `;
}

/** Whether the child's words call on what the toy knows of them. Only whole words count. */
export function callsForMemory(heard: string): boolean {
  const words = spaced(heard);
  return PHRASES.some((phrase) => words.includes(phrase));
}
