import * as z from "zod";
import { StationError } from "../errors.ts";
import { type AdminApi, isRefusal, RFID } from "./admin-api.ts";

/** The field of a card that names a pack of each kind. */
export const PackField = z.enum(["contentPackId", "questionPackId", "packId"]);

const PATHS = { contentPackId: "content-pack", questionPackId: "question-pack", packId: "pack" };

const Titled = z.object({ title: z.string() });
const PackReply = z.object({
  id: z.int(),
  packCode: z.string(),
  name: z.string(),
  active: z.boolean(),
  items: z.array(Titled).default([]),
  questionIds: z.array(z.int()).default([]),
});
type Pack = z.output<typeof PackReply> & { field: z.infer<typeof PackField> };

export async function findPack(client: AdminApi, code: string): Promise<Pack> {
  for (const field of PackField.options) {
    try {
      const path = `${RFID}/${PATHS[field]}/code/${code}`;
      return { ...(await client.call("GET", path, PackReply)), field };
    } catch (error) {
      if (!isRefusal(error, 404)) {
        throw error;
      }
    }
  }
  throw new StationError(`No content pack, question pack or pack is named ${code}.`);
}

export async function itemTitles(
  client: AdminApi,
  pack: Pick<Pack, "items" | "questionIds">,
): Promise<string[]> {
  const items = [...pack.items];
  for (const id of pack.questionIds) {
    items.push(await client.call("GET", `${RFID}/question/${id}`, Titled));
  }
  return items.map(({ title }) => printable(title));
}

/** Text from the catalogue must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}
