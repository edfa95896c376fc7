/** Writes this version's data folder to tests/fixtures/data-folders/. Run once for each release. */
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createClient } from "@libsql/client/web";
import { drizzle } from "drizzle-orm/libsql/web";
import { create } from "tar";
import { packagePath } from "../../cli/package-root.ts";
import { serveDatabase } from "../../cli/runtime/database/hrana-server.ts";
import { migrateDatabase } from "../../cli/runtime/database/migrate.ts";
import { characters } from "../../schema/tables/characters.ts";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { startGemini } from "../stand-ins/gemini.ts";
import { apiClient } from "../support/api.ts";
import { tone } from "../support/audio.ts";
import { uploadRelease } from "../support/boot.ts";
import { silentMp3 } from "../support/media.ts";
import { BRUNO } from "../support/memories.ts";
import { newFolder, startStack } from "../support/stack.ts";
import { CARD, CHILD, FIRMWARE, HEARD, LIMITS, PARENT, SAID, SERIES, TOY } from "./household.ts";

// A database with a character gets no demo content, whose audio would be most of the fixture.
const folder = newFolder();
const server = await serveDatabase({ path: join(folder, "cheeko.db"), token: "token", port: 0 });
await migrateDatabase(server.url, "token");
await drizzle(createClient({ url: server.url, authToken: "token" }))
  .insert(characters)
  .values({ name: "Cheeko", prompt: "Talk with {{ child_name }}.", greeting: "", isDefault: true });
await server.close();

const gemini = await startGemini({ reply: () => ({ heard: HEARD, say: SAID }) });
gemini.text.reply = () => ({ facts: [BRUNO] });
const stack = await startStack({ folder, env: { ...gemini.settings, PAIRING: "code" } });
const { admin, anyone } = stack;
const RFID = "/toy/admin/rfid";

const { path: audioUrl } = await admin.must("POST", "/toy/admin/media", silentMp3(40));
const items = ["One", "Two", "Three"].map((title) => ({ title, audioUrl }));
const pack = { packCode: "COUNT", name: "Counting", contentType: "story_pack", items };
await admin.must("POST", `${RFID}/content-pack`, pack);
await admin.must("POST", `${RFID}/card`, { rfidUid: CARD, packCode: pack.packCode });
const question = await admin.must("POST", `${RFID}/question`, {
  title: "Owls",
  promptText: "Why do owls hoot?",
});
await admin.must("POST", `${RFID}/series`, { ...SERIES, questionId: question.id });
const track = await admin.must("POST", "/toy/admin/library", {
  kind: "music",
  title: "Chanda Mama",
  audioUrl,
});
await uploadRelease(stack, FIRMWARE.board, FIRMWARE.version);

await anyone.must("POST", "/toy/account/register", PARENT);
const { token } = await anyone.must("POST", "/toy/account/login", PARENT);
const parent = apiClient(stack.edgeUrl, { authorization: `Bearer ${token}` });
const toy = new SoftwareToy({ edgeUrl: stack.edgeUrl, ...TOY, mode: "manual" });
const booted = await anyone.post(
  "/toy/ota/",
  {},
  { "device-id": TOY.mac, "client-id": TOY.clientId },
);
await parent.must("POST", "/toy/device/claim", { code: booted.body.activation.code });
const child = await parent.must("POST", "/toy/child", CHILD);
await parent.must("PUT", "/toy/device", { macAddress: TOY.mac, childId: child.id });
await parent.must("PUT", "/toy/device/limits", { macAddress: TOY.mac, ...LIMITS });
await parent.must("PUT", `/toy/admin/library/favourites/${TOY.mac}/music`, {
  trackIds: [track.id],
});

await toy.boot();
await toy.tap("04F1C7000000AA");
await toy.say(tone(440, 600, 16_000));
await toy.nextReply();
toy.goodbye();
for (let tries = 0; (await stack.sql("select 1 from memories")).length === 0; tries++) {
  if (tries === 200) {
    throw new Error("The conversation left no memory");
  }
  await sleep(100);
}
toy.powerOff();
await stack.end();
await gemini.close();

const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
const file = packagePath("tests", "fixtures", "data-folders", `${version}.tar.gz`);
await create({ file, cwd: folder, gzip: { level: 9 }, portable: true }, ["."]);
rmSync(folder, { recursive: true });
console.log(`Wrote ${file}`);
