import * as z from "zod";
import type { Tool } from "../../conversation/tool.ts";
import { toolFailure } from "../../conversation/tool.ts";
import { TOY_TOOLS, type ToyTools } from "../../transport/link.ts";
import { type Abilities, readJson } from "./abilities.ts";
import { control } from "./control.ts";

const Battery = z.object({ level: z.number(), charging: z.boolean() });
type Battery = z.infer<typeof Battery>;

const FromStatus = z.object({ battery: Battery.optional() }).transform(({ battery }) => battery);
const FromOwnTool = z
  .object({ percentage: z.number(), charging: z.boolean() })
  .transform(({ percentage, charging }) => ({ level: percentage, charging }));

function describe({ level, charging }: Battery): string {
  return `Battery is at ${Math.round(level)}% ${charging ? "and charging" : "(not charging)"}`;
}

export function batteryTools(tools: ToyTools, abilities: Abilities): Tool[] {
  const description = "Tells how full the toy's battery is, and whether it is charging.";
  const check = control("check_battery_level", description, {}, async () => {
    const battery = abilities.has("battery")
      ? await readJson(tools, TOY_TOOLS.battery, FromOwnTool)
      : await readJson(tools, TOY_TOOLS.status, FromStatus);
    return battery
      ? describe(battery)
      : toolFailure("This toy has no battery.", "I have no battery.");
  });
  return abilities.has("battery") || abilities.has("batteryInStatus") ? [check] : [];
}
