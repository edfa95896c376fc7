/** A character's greeting until it has its own, and whenever its own does not render. */
export const PLAIN_GREETING = "Greet the child warmly, in one short sentence.";
