const DEVANAGARI_ZERO = 0x966;
const TOKEN = /[13]\/[24](?!\d)|\d+(?:\.\d+)?|[\p{L}\p{M}]+|[+×÷*/=−,.]/gu;

/**
 * The words, numerals and signs of a transcript, in lower case. A pause is "," and the end of a
 * sentence is ".". Apostrophes are dropped, and a hyphen is kept, as "−", only where it is a minus.
 */
export function tokensOf(text: string): string[] {
  const plain = text
    .replace(/[½¼¾]/g, " $&")
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[०-९]/g, (digit) => String(digit.charCodeAt(0) - DEVANAGARI_ZERO))
    .replace(/['’]|\u200c|\u200d|\u093c/g, "")
    .replaceAll("\u0901", "\u0902")
    .replaceAll("⁄", "/")
    .replace(/(?<=\d),(?=\d{3}(?!\d))/g, "")
    .replace(/(?<=\d ?)[-–](?= ?\d)|(?<![\p{L}\p{M}-])-(?=\d)/gu, "−")
    .replace(/\.{2,}|[;:—–]/g, ",")
    .replace(/[!?।]/g, ".");
  return plain.match(TOKEN) ?? [];
}

export function isPause(token: string | undefined): boolean {
  return token === undefined || token === "," || token === ".";
}

export function wordsOf(text: string): string[] {
  return tokensOf(text).filter((token) => /[\p{L}\p{N}]/u.test(token));
}

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(tokensOf(words));
}

export const HESITATIONS = wordSet("um umm uh uhh er erm hm hmm hmmm mm mmm ah oh हम्म");

/** What a child says around an answer, in English and Hindi. */
export const FILLERS = wordSet(`${[...HESITATIONS].join(" ")}
  a an the it its is was be i im my me think guess say said want to know maybe perhaps probably
  answer word that thats this so well ok okay yes yeah no wait mean sorry actually must will would
  could about for cheeko hai hain hoga honge hota hote mujhe lagta shayad jawab uttar yeh ye
  woh wo haan nahi nahin na है हैं होगा होंगे होता होते मुझे लगता शायद जवाब उत्तर यह ये वह वो हाँ नहीं ना`);

/** What a child says to ask for help, in place of an answer. */
const PLEAS = wordSet(`dont do not idea sure hint clue help please repeat again tell give can cant
  you what how up hard too another pass skip pata malum batao bata phir se bolo
  पता मालूम बताओ बता दो फिर से बोलो`);

/** The words that could be an answer. "I don't know" has none. */
export function contentWords(text: string): string[] {
  return wordsOf(text).filter((word) => !FILLERS.has(word) && !PLEAS.has(word));
}

/** Short enough to be a guess, and no question. In a game, anything longer is other talk. */
export function isBrief(text: string): boolean {
  const isQuestion = /^(why|what|whats|how|who|where|when)$/.test(wordsOf(text)[0] ?? "");
  return contentWords(text).length <= 2 && !isQuestion;
}
