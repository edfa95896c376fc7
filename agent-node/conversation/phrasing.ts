/** How a child puts a plain command in English, for a voice that can do without its model. */

const COURTESIES =
  /^(?:(?:hey|hi|ok|okay|um|uh|oh|now|please|just|chee?ko|chic?k?o|(?:can|could|will|would) (?:you|we|i)|i (?:want|wanna|would like|need)(?: you)?(?: to)?|id like(?: to)?|lets|let us) )+|(?: (?:please|now|for me|chee?ko|chic?k?o|thanks|thank you))+$/g;
const ORDERS = /^(?:make|turn|put|set|change|switch|play|show|check|give|go|start|skip)\b/;
const HUSH =
  /^(?:(?:stop|stop it|stop that|stop talking|be quiet|quiet|shh+|shush|enough|thats enough) ?)+$/;

function plainWords(words: string): string {
  const bare = words.toLowerCase().replace(/['’]/g, "").replaceAll("colour", "color");
  return (bare.match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join(" ");
}

/** What is asked for, in lower case and without punctuation or courtesies: "turn it up". */
export function requestIn(words: string): string {
  return plainWords(words).replace(COURTESIES, "");
}

/** Whether the child asks for something to be done, and does not just mention it. */
export function isRequest(words: string): boolean {
  const request = requestIn(words);
  return ORDERS.test(request) || /\b(?:(?:can|could|will|would) you|please|i want)\b/i.test(words);
}

export function isHush(words: string): boolean {
  return HUSH.test(requestIn(words));
}

/** Recognises a request that is one of these patterns, whole. Their named groups are its arguments. */
export function phrased(
  ...patterns: string[]
): (words: string) => Record<string, string> | undefined {
  const wholes = patterns.map((pattern) => new RegExp(`^(?:${pattern})$`, "u"));
  return (words) => {
    const request = requestIn(words);
    const match = wholes.map((whole) => whole.exec(request)).find((each) => each !== null);
    const given = Object.entries(match?.groups ?? {}).filter(([, value]) => value !== undefined);
    return match && Object.fromEntries(given);
  };
}
