import { tokensOf } from "../words.ts";
import { HINDI_NUMBERS, spellingKey } from "./hindi.ts";

/** Reads entries such as "2 two टू | 3 three". */
function table(entries: string): ReadonlyMap<string, number> {
  return new Map(
    entries.split("|").flatMap((entry) => {
      const [value, ...words] = tokensOf(entry);
      return words.map((word) => [word, Number(value)] as const);
    }),
  );
}

/** With the Devanagari in which a transcriber writes English that it hears amid Hindi. */
const ENGLISH = table(`0 zero nought ज़ीरो | 1 one वन | 2 two टू | 3 three थ्री | 4 four फोर
  | 5 five फाइव | 6 six सिक्स | 7 seven सेवन | 8 eight एट | 9 nine नाइन | 10 ten टेन
  | 11 eleven इलेवन | 12 twelve ट्वेल्व | 13 thirteen थर्टीन | 14 fourteen forteen फोर्टीन
  | 15 fifteen fiveteen फिफ्टीन | 16 sixteen सिक्सटीन | 17 seventeen सेवनटीन | 18 eighteen एटीन
  | 19 nineteen नाइनटीन`);

export const TENS = table(`20 twenty ट्वेंटी | 30 thirty थर्टी | 40 forty fourty फोर्टी
  | 50 fifty फिफ्टी | 60 sixty सिक्सटी | 70 seventy सेवंटी | 80 eighty एटी | 90 ninety ninty नाइंटी`);

export const SCALES = table("100 hundred sau sao सौ हंड्रेड | 1000 thousand hazaar hazar hajar हज़ार");

const FRACTIONS = table(`0.25 quarter | 0.5 half aadha adha aadhe आधा आधे | 1.5 dedh derh डेढ़
  | 2.5 dhai dhaai adhai ढाई`);

/** Hindi words that change the number after them: "saadhe teen" is 3.5. */
export const ADJUSTMENTS: ReadonlyMap<string, number> = new Map([
  ...table("0.5 saadhe sadhe saade sade sarhe साढ़े | 0.25 sava sawa सवा"),
  ["paune", -0.25],
  ["पौने", -0.25],
]);

/** Ordinary words that are also a number, or that a transcriber writes for one. */
export const SOUND_ALIKES = table(`0 hero | 1 won wan | 2 to too tu do doh | 3 tree free tin
  | 4 for fore | 5 fife hive | 6 sicks sex sick | 7 sat | 8 ate ait | 9 nein | 10 tan
  | 13 tera तेरा | 20 bees | 30 tees`);

const HINDI = new Map(
  HINDI_NUMBERS.flatMap((spellings, value) =>
    spellings.flatMap(tokensOf).map((word) => [spellingKey(word), value] as const),
  ),
);

/** The value of a word that is a number by itself. */
export function valueOfWord(word: string): number | undefined {
  if (/^\d/.test(word)) {
    const [numerator, denominator = 1] = word.split("/");
    return Number(numerator) / Number(denominator);
  }
  return ENGLISH.get(word) ?? TENS.get(word) ?? FRACTIONS.get(word) ?? HINDI.get(spellingKey(word));
}
