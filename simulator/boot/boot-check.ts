import * as z from "zod";
import type { Dialect } from "../dialects.ts";
import { BootReply } from "../firmware/boot-reply.ts";
import { readJson } from "../firmware/messages.ts";
import { ToyError } from "../toy-error.ts";
import type { Flash } from "./flash.ts";
import { toyRequest } from "./http.ts";

const MAX_REPLY_BYTES = 8191;

const Refusal = z.object({ msg: z.string() });

/** What a boot check needs to know of the toy that makes it. */
export interface BootingToy {
  bootUrl: string;
  dialect: Dialect;
  flash: Flash;
  signal: AbortSignal;
}

export async function bootCheck(toy: BootingToy): Promise<BootReply> {
  const { status, body } = await toyRequest({
    url: toy.bootUrl,
    headers: bootHeaders(toy),
    body: toy.dialect.bootBody === "flat" ? flatBody(toy) : nestedBody(toy),
    maxBytes: MAX_REPLY_BYTES,
    signal: toy.signal,
  });
  if (status !== 200) {
    const isRedirect = status >= 300 && status < 400;
    const cause = isRedirect ? "a toy follows no redirect" : readJson(Refusal, `${body}`)?.msg;
    throw new ToyError(`The boot check answered HTTP ${status}${cause ? `: ${cause}` : ""}.`);
  }
  const reply = readJson(BootReply, `${body}`);
  if (!reply) {
    throw new ToyError(`The reply from ${toy.bootUrl} is not a JSON object.`);
  }
  return reply;
}

/** The HTTP status, or 0 when the edge could not be reached. */
export function askIfActivated(toy: BootingToy): Promise<number> {
  return toyRequest({
    url: `${toy.bootUrl.replace(/\/?$/, "/")}activate`,
    headers: bootHeaders(toy),
    body: {},
    maxBytes: MAX_REPLY_BYTES,
    signal: toy.signal,
  }).then(
    ({ status }) => status,
    () => 0,
  );
}

export function identityHeaders(dialect: Dialect, flash: Flash): Record<string, string> {
  return {
    "Device-Id": dialect.bootBody === "flat" ? flash.mac : flash.mac.toLowerCase(),
    "Client-Id": flash.clientId,
  };
}

function bootHeaders({ dialect, flash }: BootingToy): Record<string, string> {
  return {
    ...identityHeaders(dialect, flash),
    "Activation-Version": "1",
    "User-Agent": `${flash.board}/${flash.version}`,
    "Accept-Language": "en-US",
    "Content-Type": "application/json",
  };
}

function flatBody({ dialect, flash }: BootingToy): object {
  return {
    version: flash.version,
    board: flash.board,
    mac_address: flash.mac,
    chip_model_name: dialect.chip,
    application: { name: dialect.application },
  };
}

function nestedBody({ dialect, flash }: BootingToy): object {
  const mac = flash.mac.toLowerCase();
  return {
    version: 2,
    language: "en-US",
    flash_size: 16_777_216,
    minimum_free_heap_size: "90112",
    mac_address: mac,
    uuid: flash.clientId,
    chip_model_name: dialect.chip,
    chip_info: { model: 9, cores: 2, revision: 0, features: 18 },
    application: {
      name: dialect.application,
      version: flash.version,
      compile_time: "2026-01-15T09:30:00Z",
      idf_version: "v5.5.1",
      elf_sha256: "0".repeat(64),
    },
    partition_table: [
      { label: "ota_0", type: 0, subtype: 16, address: 131_072, size: 4_128_768 },
      { label: "ota_1", type: 0, subtype: 17, address: 4_259_840, size: 4_128_768 },
    ],
    ota: { label: "ota_0" },
    display: {},
    board: {
      type: flash.board,
      name: flash.board,
      ssid: "Playroom",
      rssi: -55,
      channel: 11,
      ip: "192.0.2.20",
      mac,
    },
  };
}
