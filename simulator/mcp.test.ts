import { expect, test } from "vitest";
import { SoftwareToy } from "./software-toy.ts";

function toyOf(dialect) {
  const { mcp, hardware } = new SoftwareToy({ edgeUrl: "http://127.0.0.1", dialect });
  const ask = (method, params, id = 7) => mcp.answer({ jsonrpc: "2.0", id, method, params });
  const call = (name, input) => ask("tools/call", { name, arguments: input });
  return { mcp, hardware, ask, call };
}

const names = ({ result }) => result.tools.map((tool) => tool.name);

test("initialize names the board and its firmware", () => {
  expect(toyOf("cheeko").ask("initialize").result).toEqual({
    protocolVersion: "2024-11-05",
    capabilities: { tools: {} },
    serverInfo: { name: "doit-ai-01-kit", version: "2.0.2" },
  });
});

test("reboot and upgrade are listed only on request", () => {
  const { ask } = toyOf("stock");
  const common = ["self.get_device_status", "self.audio_speaker.set_volume"];
  expect(names(ask("tools/list"))).toEqual(common);
  expect(names(ask("tools/list", { withUserTools: true }))).toEqual([
    ...common,
    "self.reboot",
    "self.upgrade_firmware",
  ]);
});

test("following the cursor gives every tool once", () => {
  const { ask, mcp } = toyOf("cheeko");
  mcp.pageBytes = 500;
  const pages = [ask("tools/list")];
  while (pages.at(-1).result.nextCursor) {
    pages.push(ask("tools/list", { cursor: pages.at(-1).result.nextCursor }));
  }
  expect(pages.map(names)).toEqual([
    ["self.get_device_status", "self.audio_speaker.set_volume", "self.battery.get_status"],
    ["self.led.set_color"],
    ["self.led.set_mode", "self.led.set_rainbow_speed"],
  ]);
});

test("a volume that was set shows in the status, as JSON inside the text", () => {
  const { call } = toyOf("stock");
  expect(call("self.audio_speaker.set_volume", { volume: 60 })).toEqual({
    jsonrpc: "2.0",
    id: 7,
    result: { content: [{ type: "text", text: "true" }], isError: false },
  });
  expect(JSON.parse(call("self.get_device_status").result.content[0].text)).toMatchObject({
    audio_speaker: { volume: 60 },
    battery: { level: 80, charging: false },
  });
});

test.each([{ volume: "60" }, { volume: 101 }, {}])("%j is refused, with no code", (input) => {
  const { call, hardware } = toyOf("stock");
  const { error } = call("self.audio_speaker.set_volume", input);
  expect([error, hardware.volume]).toEqual([{ message: "Missing valid argument: volume" }, 70]);
});

test("only the cheeko build has a light", () => {
  const colour = { red: 255, green: 128, blue: 0 };
  const cheeko = toyOf("cheeko");
  cheeko.call("self.led.set_color", colour);
  expect(cheeko.hardware.light).toMatchObject(colour);
  expect(toyOf("stock").call("self.led.set_color", colour).error).toEqual({
    message: "Unknown tool: self.led.set_color",
  });
});

test("a timestamp as an id comes back as the largest 32-bit integer", () => {
  expect(toyOf("stock").ask("tools/list", {}, 1_800_000_000_000).id).toBe(2_147_483_647);
});

test.each([
  ["a string id", ["tools/list", {}, "7"]],
  ["null params", ["tools/list", null]],
  ["a notification", ["notifications/initialized", {}]],
])("%s gets no reply", (_case, request) => {
  expect(toyOf("stock").ask(...request)).toBeUndefined();
});

test("a silent toy neither answers nor acts", () => {
  const { mcp, call, hardware } = toyOf("stock");
  mcp.silent = true;
  expect(call("self.audio_speaker.set_volume", { volume: 5 })).toBeUndefined();
  expect(hardware.volume).toBe(70);
});
