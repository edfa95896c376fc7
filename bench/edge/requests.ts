import { RFID } from "../../workers/http/paths.ts";
import { BOARD, clientIdOf, VERSION } from "./fleet.ts";
import type { Load } from "./load.ts";

/** What toys ask for, to be sent to the product's path or to a baseline's. */
export interface Traffic {
  path: string;
  at(port: number, path: string): Load;
  /** The product's reply to one such request. */
  sample(port: number): Promise<ArrayBuffer>;
}

const PARTITIONS = ["nvs", "otadata", "phy_init", "ota_0", "ota_1", "assets"];

/** All that firmware reports. The MAC in the header outranks this one. */
const BOOT_BODY = JSON.stringify({
  version: 2,
  language: "en-US",
  flash_size: 16_777_216,
  minimum_free_heap_size: 8_318_916,
  mac_address: "02:00:00:00:00:00",
  uuid: clientIdOf("02:00:00:00:00:00"),
  chip_model_name: "esp32s3",
  chip_info: { model: 9, cores: 2, revision: 2, features: 18 },
  application: { name: "cheeko", version: VERSION, idf_version: "v5.5.1" },
  partition_table: PARTITIONS.map((label) => ({ label, type: 1, address: 65_536, size: 16_384 })),
  ota: { label: "ota_0" },
  board: { type: BOARD, name: BOARD, ssid: "Home", rssi: -50, channel: 6, ip: "192.168.1.20" },
});

export function lookups(uidOf: (turn: number) => string): Traffic {
  const path = `${RFID}/card/lookup`;
  return {
    path,
    at(port, base): Load {
      let turn = 1;
      const next = (): string =>
        `GET ${base}/${uidOf(turn++)} HTTP/1.1\r\nHost: 127.0.0.1:${port}\r\n\r\n`;
      return { port, next, expected: '"story_pack"' };
    },
    sample: async (port) =>
      (await fetch(`http://127.0.0.1:${port}${path}/${uidOf(0)}`)).arrayBuffer(),
  };
}

export function boots(macOf: (turn: number) => string): Traffic {
  const path = "/toy/ota/";
  return {
    path,
    at(port, target): Load {
      let turn = 1;
      function next(): string {
        const mac = macOf(turn++);
        return (
          `POST ${target} HTTP/1.1\r\nHost: 127.0.0.1:${port}\r\nDevice-Id: ${mac}\r\n` +
          `Client-Id: ${clientIdOf(mac)}\r\nContent-Type: application/json\r\n` +
          `Content-Length: ${BOOT_BODY.length}\r\n\r\n${BOOT_BODY}`
        );
      }
      return { port, next, expected: '"password"' };
    },
    async sample(port): Promise<ArrayBuffer> {
      const headers = { "device-id": macOf(0), "client-id": clientIdOf(macOf(0)) };
      const request = { method: "POST", headers, body: BOOT_BODY };
      return (await fetch(`http://127.0.0.1:${port}${path}`, request)).arrayBuffer();
    },
  };
}
