import * as z from "zod";
import { TOY_TOOLS, type ToyTools } from "../../transport/link.ts";

type Listed = keyof typeof TOY_TOOLS;
/** What a toy has been found able to do. */
export type Abilities = ReadonlySet<Listed | "batteryInStatus">;

/** What stock firmware has, and so what a toy is taken to have until it has said. */
export const USUAL_ABILITIES: Abilities = new Set(["status", "volume", "batteryInStatus"]);

export async function readJson<Value>(
  tools: ToyTools,
  name: string,
  shape: z.ZodType<Value>,
): Promise<Value> {
  return shape.parse(JSON.parse(await tools.call(name)));
}

export async function discoverAbilities(tools: ToyTools): Promise<Abilities> {
  const names = await tools.list();
  const known = Object.keys(TOY_TOOLS) as Listed[];
  const listed = known.filter((ability) => names.includes(TOY_TOOLS[ability]));
  if (listed.includes("battery") || !listed.includes("status")) {
    return new Set(listed);
  }
  const status = await readJson(tools, TOY_TOOLS.status, z.looseObject({}));
  return new Set(status.battery ? [...listed, "batteryInStatus"] : listed);
}
