import { FILLERS, isPause, wordSet } from "../words.ts";
import { endsThought } from "./read-number.ts";
import { isOperator, type Term, termsOf } from "./terms.ts";
import { SOUND_ALIKES } from "./vocabulary.ts";

const LEADS = wordSet("is its say equals = makes make think hai है");
const SUBJECTS = wordSet("i me we want");
const CORRECTIONS = wordSet("no wait sorry mean actually oops nahi nahin matlab नहीं मतलब");
const DENIALS = wordSet("not isnt");
const HINDI_DENIALS = wordSet("nahi nahin नहीं");
const REASONS = wordSet("because cause since kyunki kyonki क्योंकि");

/**
 * The numbers that a child offers as an answer, in order: the last is the one they settled on.
 * Left out are the parts of a sum, a reason given afterwards, and what is denied or taken back.
 */
export function spokenNumbers(text: string): number[] {
  const terms = termsOf(text).map(resolveSoundAlike);
  let offered: number[] = [];
  let correcting = false;
  let explaining = false;
  for (const [at, term] of terms.entries()) {
    if (typeof term === "string") {
      correcting ||= CORRECTIONS.has(term);
      explaining = REASONS.has(term) ? offered.length > 0 : explaining && !CORRECTIONS.has(term);
      // "Seven, no problem, I counted ten fingers" takes nothing back.
      correcting &&= CORRECTIONS.has(term) || FILLERS.has(term) || isPause(term);
    } else if (!explaining && isOffered(terms, at, offered.length > 0)) {
      offered = correcting ? [term] : [...offered, term];
      correcting = false;
    }
  }
  return offered;
}

function isOffered(terms: Term[], at: number, hasAnother: boolean): boolean {
  const [before, after] = [terms[at - 1], terms[at + 1]];
  const denied = DENIALS.has(`${before}`) || (hasAnother && HINDI_DENIALS.has(`${after}`));
  const countsTimes = after === "×" && isPause(terms[at + 2]?.toString());
  return !denied && !isOperator(before) && (!isOperator(after) || countsTimes);
}

/** "To" is 2 only where an answer would stand: "it is to", but not "I want to say five". */
function resolveSoundAlike(term: Term, at: number, terms: Term[]): Term {
  const value = SOUND_ALIKES.get(`${term}`);
  const before = terms[at - 1];
  const after = terms[at + 1];
  if (value === undefined || typeof after === "number" || !endsThought(after)) {
    return term;
  }
  const earlier = terms.slice(0, at).map(String);
  const clause = earlier.slice(earlier.findLastIndex(isPause) + 1);
  const alone = clause.every((word) => FILLERS.has(word)) && !SUBJECTS.has(`${before}`);
  const introduced = typeof before === "number" || LEADS.has(`${before}`);
  return alone || introduced ? value : term;
}
