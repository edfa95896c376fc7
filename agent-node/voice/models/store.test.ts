import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { sha256, startModelHub } from "../../../tests/stand-ins/model-hub.ts";
import { filesIn, folderWith, tinyLanguageModel } from "../../../tests/support/tiny-models.ts";
import { VoiceSettings } from "../settings.ts";
import { candidatesFor } from "./catalogue.ts";
import { sizeOf } from "./hub.ts";
import { ModelStore } from "./store.ts";

const NAME = "acme/chat/small.gguf";
const OTHER_NAME = "acme/other/small.gguf";
const BYTES = Buffer.from(Array.from({ length: 3000 }, (_, index) => index % 251));
const PUBLISHED = tinyLanguageModel("acme/tiny");

const thinker = (LLM_MODEL) => candidatesFor("think", VoiceSettings.parse({ LLM_MODEL }))[0];
const [MODEL, OTHER, TINY] = [NAME, OTHER_NAME, "acme/tiny"].map(thinker);

/** Each `obtain` is a new store on the same folder, as after a restart. */
async function shelfWith(byHand = {}) {
  const hub = await startModelHub({ [NAME]: BYTES, [OTHER_NAME]: BYTES, ...PUBLISHED });
  onTestFinished(hub.close);
  const folder = folderWith(byHand);
  const reports = [];
  const store = (parts) =>
    new ModelStore({
      folder,
      hubUrl: hub.url,
      report: (report) => reports.push(report),
      signal: new AbortController().signal,
      ...parts,
    });
  return {
    hub,
    folder,
    reports,
    store,
    host: new URL(hub.url).host,
    advice: `Check the network and MODEL_HUB_URL, or copy the models into MODELS_DIR (${folder}).`,
    obtain: (candidates = [MODEL], parts = {}) => store(parts).obtain([candidates]),
    notices: () => reports.flatMap(({ text }) => text ?? []),
    ranges: () => hub.downloads.map(({ range }) => range),
    read: (name = NAME) => readFileSync(join(folder, name)),
    write: (name, content) => writeFileSync(join(folder, name), content),
    partReaches: (size) => expect.poll(() => sizeOf(join(folder, `${NAME}.part`))).toBe(size),
  };
}

test("a download is announced with its name, size and licence, then counted to its end", async () => {
  const name = "HuggingFaceTB/SmolLM2-360M-Instruct-GGUF/small.gguf";
  const { hub, folder, obtain, reports } = await shelfWith();
  hub.files[name] = Buffer.alloc(1_500_000, 1);
  expect(await obtain([thinker(name)])).toEqual([thinker(name)]);
  const [notice, ...progress] = reports;
  const counts = progress.map(({ bytes }) => bytes);
  expect(notice.text).toBe(`Language model: downloading ${name}, 2 MB, licence Apache-2.0.`);
  expect(progress.length).toBeGreaterThan(1);
  expect(counts).toEqual(counts.toSorted((one, other) => one - other));
  expect(progress.at(-1)).toEqual({ type: "progress", model: name, bytes: 1.5e6, total: 1.5e6 });
  expect(filesIn(folder)).toEqual([name, `${name}.sha256`]);
});

test("a download that is cut goes on from where it was", async () => {
  const { hub, obtain, ranges, read, partReaches } = await shelfWith();
  hub.faults = [{ holdAfter: 1000 }];
  const obtaining = obtain();
  await partReaches(1000);
  hub.cut();
  await obtaining;
  expect([ranges(), read()]).toEqual([[undefined, "bytes=1000-"], BYTES]);
});

test("a download that a stop interrupted goes on after the restart", async () => {
  const { hub, folder, obtain, ranges, read, partReaches } = await shelfWith();
  const stop = new AbortController();
  hub.faults = [{ holdAfter: 1000 }];
  const obtaining = obtain([MODEL], { signal: stop.signal });
  await partReaches(1000);
  stop.abort();
  await expect(obtaining).rejects.toThrow("aborted");
  expect(filesIn(folder)).toEqual([`${NAME}.part`]);
  await obtain();
  expect([ranges(), read()]).toEqual([[undefined, "bytes=1000-"], BYTES]);
});

test("a mirror that ignores Range is read from the start", async () => {
  const { hub, obtain, ranges, read } = await shelfWith({
    [`${NAME}.part`]: BYTES.subarray(0, 1000),
  });
  hub.ignoresRange = true;
  await obtain();
  expect([ranges(), read()]).toEqual([["bytes=1000-"], BYTES]);
});

test.each([
  [1000, ["bytes=1000-", undefined]],
  [3000, [undefined]],
  [4000, [undefined]],
])("%i bytes left of another version are thrown away", async (size, expected) => {
  const { obtain, ranges, read } = await shelfWith({ [`${NAME}.part`]: Buffer.alloc(size) });
  await obtain();
  expect([ranges(), read()]).toEqual([expected, BYTES]);
});

test("a download that never gets further is given up", async () => {
  const { hub, host, obtain } = await shelfWith();
  hub.ignoresRange = true;
  hub.faults = Array(20).fill({ cutAfter: 1000 });
  await expect(obtain()).rejects.toThrow(`the download from ${host} keeps breaking off`);
});

test("a repository that was renamed is followed, and checked by the hub's checksum", async () => {
  const { hub, obtain, read } = await shelfWith();
  hub.renamed["acme/chat"] = "acme/other";
  await obtain();
  expect(read()).toEqual(BYTES);
});

test("a circle of redirects ends", async () => {
  const { hub, host, obtain } = await shelfWith();
  hub.renamed["acme/chat"] = "acme/chat";
  await expect(obtain()).rejects.toThrow(`${host} redirects to nowhere`);
});

test.each([
  ["the hub's checksum", MODEL, [{ spoil: true }], "small.gguf"],
  ["our own checksum", { ...MODEL, sha256: sha256("another file") }, [], "small.gguf"],
  ["its Git object id", TINY, [{}, { spoil: true }], "config.json"],
])("a file that does not match %s is not kept", async (_name, model, faults, file) => {
  const { hub, folder, obtain } = await shelfWith();
  hub.faults = faults;
  await expect(obtain([model])).rejects.toThrow(`/${file} arrived damaged: its checksum is wrong`);
  expect(filesIn(folder).filter((name) => name.includes(file))).toEqual([]);
});

test("a file that was damaged on disk is downloaded again", async () => {
  const { folder, obtain, notices, read, write } = await shelfWith();
  await obtain();
  write(NAME, BYTES.toReversed());
  await obtain();
  expect(notices()).toContain(`${join(folder, NAME)} was damaged, and has been removed.`);
  expect(read()).toEqual(BYTES);
});

test("offline, a damaged file is named, and one copied into its place is kept", async () => {
  const { hub, folder, host, advice, obtain, read, write } = await shelfWith();
  await obtain();
  await hub.close();
  write(NAME, BYTES.subarray(1));
  const failure = await obtain().catch(({ message }) => message);
  expect(failure.replace(/\(\w+\)/, "(cause)")).toBe(
    `${join(folder, NAME)} was damaged. The models could not be had: ${host} cannot be reached (cause). ${advice}`,
  );
  write(NAME, "another build");
  expect([await obtain(), `${read()}`]).toEqual([[MODEL], "another build"]);
});

test("damage is told even when another model is there to serve", async () => {
  const { folder, obtain, notices, write } = await shelfWith({ [OTHER_NAME]: BYTES });
  await obtain();
  write(NAME, "");
  expect(await obtain([MODEL, OTHER])).toEqual([OTHER]);
  expect(notices().at(-1)).toBe(`${join(folder, NAME)} was damaged, and has been removed.`);
});

test.each([401, 403, 404])("a default refused with %i gives way to the next", async (status) => {
  const { hub, host, obtain, notices } = await shelfWith();
  hub.refusals["acme/chat"] = status;
  expect(await obtain([MODEL, OTHER])).toEqual([OTHER]);
  expect(notices()[0]).toBe(
    `The hub refused ${NAME} (${host} answered HTTP ${status}), so ${OTHER_NAME} takes its place.`,
  );
  hub.requests.length = 0;
  expect([await obtain([MODEL, OTHER]), hub.requests]).toEqual([[OTHER], []]);
});

test("an outage is no refusal, so no lesser model is settled for", async () => {
  const { hub, obtain } = await shelfWith();
  hub.refusals["acme/chat"] = 503;
  await expect(obtain([MODEL, OTHER])).rejects.toThrow("answered HTTP 503");
  expect(hub.downloads).toEqual([]);
});

test("a model that the hub lacks is named before anything is downloaded", async () => {
  const { hub, host, advice, store } = await shelfWith();
  await expect(store().obtain([[MODEL], [thinker("acme/typo")]])).rejects.toThrow(
    `The hub refused acme/typo (${host} answered HTTP 401). ${advice}`,
  );
  expect(hub.downloads).toEqual([]);
});

test("with no network the operator is told what to do, and the detector is done without", async () => {
  const { hub, host, advice, obtain, store, notices } = await shelfWith();
  await hub.close();
  const cause = `${host} cannot be reached (ECONNREFUSED)`;
  await expect(obtain()).rejects.toThrow(`The models could not be had: ${cause}. ${advice}`);
  expect(await store().obtainDetector([MODEL])).toBeUndefined();
  expect(notices()).toEqual([`The built-in voice detector is used, not the neural one: ${cause}.`]);
});

test("a MODELS_DIR that cannot be a folder is named", async () => {
  const { folder, obtain } = await shelfWith({ file: "" });
  const below = join(folder, "file", "models");
  await expect(obtain([MODEL], { folder: below })).rejects.toThrow(
    `The models cannot be kept in ${below} (ENOTDIR). Set MODELS_DIR to a folder that can be written.`,
  );
});

test.each([
  ["alone", {}],
  ["with the output of sha256sum", { [`${NAME}.sha256`]: `${sha256("mine")}  small.gguf\n` }],
])("a file put there by hand, %s, is used with no request", async (_name, beside) => {
  const { hub, obtain, read, reports } = await shelfWith({ [NAME]: "mine", ...beside });
  expect(await obtain()).toEqual([MODEL]);
  expect([`${read()}`, hub.requests, reports]).toEqual(["mine", [], []]);
});

test("weights that we downloaded are removed once they are converted", async () => {
  const { folder, obtain, read } = await shelfWith();
  await obtain([TINY]);
  const kept = ["config.json", "model.gguf", "tokenizer.json", "tokenizer_config.json"];
  expect(filesIn(join(folder, "acme/tiny"))).toEqual(
    kept.flatMap((name) => [name, `${name}.sha256`]),
  );
  expect(read("acme/tiny/model.gguf").toString("latin1", 0, 4)).toBe("GGUF");
});

test("weights put there by hand are converted with no request, and kept", async () => {
  const { hub, folder, obtain } = await shelfWith(PUBLISHED);
  await obtain([TINY]);
  const made = ["acme/tiny/model.gguf", "acme/tiny/model.gguf.sha256"];
  expect([filesIn(folder), hub.requests]).toEqual([
    [...Object.keys(PUBLISHED), ...made].sort(),
    [],
  ]);
});

test.each([
  ["acme/tiny/model.safetensors", "safetensors"],
  ["acme/tiny/config.json", "JSON"],
])("a %s put there by hand that is a web page is named, and kept", async (name, kind) => {
  const { folder, obtain } = await shelfWith({ ...PUBLISHED, [name]: "<!doctype html>" });
  await expect(obtain([TINY])).rejects.toThrow(`${join(folder, name)} is not a ${kind} file`);
  expect(filesIn(folder)).toEqual(Object.keys(PUBLISHED).sort());
});

test("a small damaged file of a converted model is replaced without the weights", async () => {
  const { hub, obtain, write } = await shelfWith();
  await obtain([TINY]);
  write("acme/tiny/config.json", "{");
  hub.downloads.length = 0;
  await obtain([TINY]);
  expect(hub.downloads.map(({ name }) => name)).toEqual(["acme/tiny/config.json"]);
});

test("two stores on one folder download and convert a model once", async () => {
  const { hub, obtain, notices } = await shelfWith();
  expect(await Promise.all([obtain([TINY]), obtain([TINY])])).toEqual([[TINY], [TINY]]);
  expect(hub.downloads.map(({ name }) => name)).toEqual(Object.keys(PUBLISHED));
  expect(notices().filter((text) => text.startsWith("Converting"))).toHaveLength(1);
});
