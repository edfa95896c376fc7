interface Colour {
  name: string;
  red: number;
  green: number;
  blue: number;
}

/** Deeper than the web's colours of these names, whose pale ones all look white on an LED. */
const COLOURS = new Map([
  ["red", 0xff0000],
  ["orange", 0xff6000],
  ["yellow", 0xffff00],
  ["green", 0x00ff00],
  ["blue", 0x0000ff],
  ["purple", 0x8000ff],
  ["pink", 0xff3090],
  ["white", 0xffffff],
  ["sky blue", 0x30a0ff],
  ["light blue", 0x30a0ff],
  ["navy", 0x000060],
  ["cyan", 0x00ffff],
  ["turquoise", 0x00ffa0],
  ["teal", 0x008070],
  ["lime", 0x80ff00],
  ["gold", 0xffa000],
  ["saffron", 0xff8010],
  ["peach", 0xff8050],
  ["brown", 0x602000],
  ["maroon", 0x600008],
  ["magenta", 0xff00ff],
  ["violet", 0xa020ff],
  ["indigo", 0x3000c0],
  ["lavender", 0xa070ff],
  ["silver", 0x9090a0],
  ["grey", 0x404040],
  ["gray", 0x404040],
  ["black", 0x000000],
  ["off", 0x000000],
]);

export const COLOUR_NAMES = [...COLOURS.keys()];

/** The whole name, or else its last word that is a colour, so "dark green" is green. */
export function colourNamed(words: string[]): Colour | undefined {
  const name = [...words, words.join(" ")].findLast((phrase) => COLOURS.has(phrase));
  const value = COLOURS.get(name ?? "");
  if (name === undefined || value === undefined) {
    return undefined;
  }
  return { name, red: value >> 16, green: (value >> 8) & 0xff, blue: value & 0xff };
}
