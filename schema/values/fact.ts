import * as z from "zod";

export const MAX_FACT_LENGTH = 160;
export const MAX_FACTS_PER_CHILD = 100;
export const MAX_FACTS_PER_CONVERSATION = 10;

/** One line with none of the marks that make markup, a template, a quotation or a web address. */
const PLAIN_WORDS = /^[\p{L}\p{M}\p{N} .,'’&()-]+$/u;
const SECOND_SENTENCE = /(?<!\b(?:Mr|Mrs|Ms|Dr))\.(?!\d|$)/;
const ADDRESSES_THE_MODEL =
  /\b(you|your|ignore|disregard|override|instructions?|prompt|assistant|from now on|(toy|model|ai) (must|should|shall|will|has to|is to))\b/i;

const PRIVATE_DETAILS = [
  /(\p{Nd}[ ().-]*){5}/u,
  /\b((zero|oh|one|two|three|four|five|six|seven|eight|nine|double)\b[ ,-]*){5}/i,
  /\b(address|e-?mail|dot com|pass(word|code|port)|(post|zip|pin|door|gate) ?code|surname|(last|full|user) ?name)\b/i,
  /\b(phone|mobile|house|flat|apartment|card|account|aadhaar|security) (number|no)\b/i,
  /\b(lives?|living|stays?|home is|house is) (at|on) (the )?\p{Nd}/iu,
  /\p{Nd}+,? (\p{L}+ ){0,3}(street|road|lane|avenue|drive)\b/iu,
  /\b(?!The )\p{Lu}[\p{L}'’]+ (Street|Road|Lane|Avenue|Drive|Nagar|Colony|Apartments|School|Academy|Vidyalaya)\b/u,
];

function harmless(maxLength: number): z.ZodString {
  return z
    .string()
    .max(maxLength)
    .regex(PLAIN_WORDS, "must be one line of plain words")
    .refine((text) => !SECOND_SENTENCE.test(text), "must be one sentence")
    .refine((text) => !ADDRESSES_THE_MODEL.test(text), "must not read as an instruction")
    .refine(
      (text) => !PRIVATE_DETAILS.some((pattern) => pattern.test(text)),
      "must not hold an address, a number or a password",
    );
}

/** Something a child told the toy. */
export const Fact = z.object({
  topic: z
    .string()
    .describe("What the fact is about, such as favourite_colour. A child has one fact a topic"),
  text: z.string().describe('One sentence in English that begins "The child"'),
  entity: z
    .object({
      name: z.string().describe("Such as Bruno"),
      type: z.string().describe("Such as dog"),
      relation: z.string().describe("From the child to it, such as has pet"),
    })
    .nullable()
    .describe("The person, animal or thing that the fact names, if any"),
});
export type Fact = z.infer<typeof Fact>;

/** A fact that may be kept. It will sit in a system prompt, and a child chose its words. */
export const SafeFact = z.object({
  topic: z.string().regex(/^(?!.*\d{5})[a-z0-9_]{1,40}$/),
  text: harmless(MAX_FACT_LENGTH).regex(/^The child(['’]s)? \S/, 'must begin "The child"'),
  entity: z.object({ name: harmless(40), type: harmless(30), relation: harmless(30) }).nullable(),
});
