import * as z from "zod";
import { writeWav } from "../../../agent-node/audio/write-wav.ts";
import { type AdminClient, EdgeRefusal } from "../../admin-client.ts";
import { DEMO_CARDS, type DemoItem } from "./demo-cards.ts";
import { demoCharacters } from "./demo-characters.ts";
import { MUSIC_BOX_RATE, playTune } from "./music-box.ts";

const Count = z.object({ total: z.int() });
const Uploaded = z.object({ path: z.string(), durationSeconds: z.number() });

/**
 * The default character can never be deleted, so a database without one is new. Characters go in
 * last: a first start that was cut short is then finished by the next.
 */
export async function addDemoOnFirstStart(admin: AdminClient): Promise<void> {
  const { total } = await admin.call("GET", "/toy/admin/character/page", Count);
  if (total > 0) {
    return;
  }
  for (const { uid, pack } of DEMO_CARDS) {
    const items = await Promise.all(pack.items.map((item) => withAudio(admin, item)));
    await create(admin, "/toy/admin/rfid/content-pack", { ...pack, language: "en", items });
    await create(admin, "/toy/admin/rfid/card", {
      rfidUid: uid,
      packCode: pack.packCode,
      notes: "Demo",
    });
  }
  for (const character of demoCharacters) {
    await create(admin, "/toy/admin/character", character);
  }
}

async function withAudio(admin: AdminClient, { tune, ...item }: DemoItem): Promise<object> {
  if (!tune) {
    return item;
  }
  const wav = writeWav({ pcm: playTune(tune), sampleRate: MUSIC_BOX_RATE });
  const { path, durationSeconds } = await admin.call("POST", "/toy/admin/media", Uploaded, wav);
  return { ...item, audioUrl: path, durationSeconds };
}

async function create(admin: AdminClient, path: string, body: object): Promise<void> {
  try {
    await admin.call("POST", path, z.unknown(), body);
  } catch (error) {
    const alreadyThere = error instanceof EdgeRefusal && error.status === 409;
    if (!alreadyThere) {
      throw error;
    }
  }
}
