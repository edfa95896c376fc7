import { type Word, wordsOf } from "./words.ts";

interface Named {
  title: string;
  romanized: string | null;
  alternatives: string[];
}

export function namesOf({ title, romanized, alternatives }: Named): string[] {
  return [...new Set([title, ...(romanized ? [romanized] : []), ...alternatives])];
}

/**
 * Each word as it sounds, and again without vowels, which is where spellings differ most. The
 * marks at the ends give even a word of one letter a trigram.
 */
function formsOf(words: Word[]): string[] {
  const sounds = words.map((word) => word.sound);
  const spelt = [...sounds.map((sound) => `_${sound}_`), sounds.join("")];
  return spelt.flatMap((form) => [form, form.replace(/[aeiouyh]/g, "").replaceAll("x", "s")]);
}

/** What the full-text index holds for a track. */
export function soundsOf(track: Named): string {
  return [...new Set(namesOf(track).flatMap((name) => formsOf(wordsOf(name))))].join(" ");
}

/** An FTS5 query for any trigram of the words. Sounds hold only a to z and digits, never syntax. */
export function anyTrigramOf(words: Word[]): string {
  // The "a" of "a b c" is no article.
  const telling = words.filter((word) => !word.filler || word.sound.length === 1);
  const trigrams = formsOf(words.every((word) => word.filler) ? words : telling).flatMap((form) =>
    Array.from(form.slice(2), (_letter, index) => `"${form.slice(index, index + 3)}"`),
  );
  return [...new Set(trigrams)].join(" OR ");
}
