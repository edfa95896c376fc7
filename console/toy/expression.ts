import type { Display, Phase } from "./device/display.ts";

/** Each is a path in the figure's coordinates. Eyes without one are round and open. */
interface Expression {
  eyes?: string;
  brows?: string;
  mouth: string;
}

const SMILE = "M140 182q20 18 40 0";
const RAISED = "M106 112q12-9 24-3M190 109q12-6 24 3";

const EXPRESSIONS = {
  neutral: { mouth: SMILE },
  happy: { eyes: "M107 145q13-20 26 0M187 145q13-20 26 0", mouth: "M135 179q25 26 50 0" },
  sad: { brows: "M105 118q14 0 25-9M190 109q11 9 25 9", mouth: "M144 192q16-14 32 0" },
  cross: { brows: "M106 110l25 9M189 119l25-9", mouth: "M145 189q15-6 30 0" },
  surprised: { brows: RAISED, mouth: "M152 188a8 9 0 1 0 16 0a8 9 0 1 0-16 0" },
  attentive: { brows: RAISED, mouth: "M147 184q13 12 26 0" },
  puzzled: { brows: "M107 116h23M190 108q12-9 24 0", mouth: "M146 189q8-6 15-2t15-3" },
  sleepy: { eyes: "M107 140q13 13 26 0M187 140q13 13 26 0", mouth: "M152 186q8 6 16 0" },
} satisfies Record<string, Expression>;

type Mood = keyof typeof EXPRESSIONS;

/** The firmware has a picture for each of these emotions. Any other is neutral. */
const EMOTIONS: [Mood, string[]][] = [
  ["happy", ["happy", "laughing", "funny", "loving", "silly", "winking", "delicious", "kissy"]],
  ["sad", ["sad", "crying"]],
  ["cross", ["angry"]],
  ["surprised", ["surprised", "shocked"]],
  ["puzzled", ["thinking", "confused", "embarrassed"]],
  ["sleepy", ["sleepy", "relaxed"]],
];

const PHASES: Partial<Record<Phase, Mood>> = {
  booting: "sleepy",
  off: "sleepy",
  "opening-microphone": "attentive",
  listening: "attentive",
  thinking: "puzzled",
  playing: "happy",
};

export function expressionOf({ phase, emotion = "" }: Display): Expression {
  const [felt] = EMOTIONS.find(([, names]) => names.includes(emotion)) ?? [];
  return EXPRESSIONS[PHASES[phase] ?? felt ?? "neutral"];
}
