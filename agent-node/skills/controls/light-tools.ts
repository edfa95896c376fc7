import * as z from "zod";
import type { Tool } from "../../conversation/tool.ts";
import { toolFailure } from "../../conversation/tool.ts";
import { TOY_TOOLS, type ToyTools } from "../../transport/link.ts";
import type { Abilities } from "./abilities.ts";
import { COLOUR_NAMES, colourNamed } from "./colours.ts";
import { control, wholeBetween } from "./control.ts";

const LightMode = z.enum(["rainbow", "default", "custom"]);

async function setMode(tools: ToyTools, mode: z.infer<typeof LightMode>): Promise<string> {
  await tools.call(TOY_TOOLS.lightMode, { mode });
  return `The light is in ${mode} mode`;
}

function colourTool(tools: ToyTools, abilities: Abilities): Tool {
  const hasModes = abilities.has("lightMode");
  const choices = hasModes ? [...COLOUR_NAMES, "rainbow"] : COLOUR_NAMES;
  const color = z
    .string()
    .max(100)
    .describe(`In English: ${choices.join(", ")}`);
  return control("set_light_color", "Colours the toy's light.", { color }, async (args) => {
    const words: string[] = args.color.toLowerCase().match(/\p{L}+/gu) ?? [];
    if (hasModes && words.includes("rainbow")) {
      return setMode(tools, "rainbow");
    }
    const colour = colourNamed(words);
    if (!colour) {
      return {
        ...toolFailure("The light has no such colour.", "My light has no such colour."),
        choices,
      };
    }
    const { name, ...levels } = colour;
    await tools.call(abilities.has("colour") ? TOY_TOOLS.colour : TOY_TOOLS.stripColour, levels);
    if (hasModes) {
      // Or a rainbow that is running would paint over the colour.
      await setMode(tools, "custom");
    }
    return `The light is ${name}`;
  });
}

export function lightTools(tools: ToyTools, abilities: Abilities): Tool[] {
  const mode = control(
    "set_light_mode",
    "Makes the toy's light a rainbow, puts it back to normal, or shows the colour last chosen.",
    { mode: LightMode },
    (args) => setMode(tools, args.mode),
  );
  const speed = control(
    "set_rainbow_speed",
    "Sets the milliseconds between the colours of the rainbow light: 50 is fastest, 1000 slowest.",
    { speed_ms: wholeBetween(50, 1000) },
    async (args) => {
      await tools.call(TOY_TOOLS.rainbowSpeed, args);
      return `The rainbow changes every ${args.speed_ms} ms`;
    },
  );
  const takesColour = abilities.has("colour") || abilities.has("stripColour");
  return [
    ...(takesColour ? [colourTool(tools, abilities)] : []),
    ...(abilities.has("lightMode") ? [mode] : []),
    ...(abilities.has("rainbowSpeed") ? [speed] : []),
  ];
}
