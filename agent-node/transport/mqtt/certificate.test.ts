import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { identity, runBridge } from "../../../tests/support/bridge.ts";
import { writeCertificate } from "../../../tests/support/certificate.ts";
import { mqttToy } from "../../../tests/support/raw-toys.ts";

function certificate() {
  const folder = mkdtempSync(join(tmpdir(), "cheeko-tls-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return { folder, ...writeCertificate(folder) };
}

function secureToy({ bridge }, ca) {
  const servers = [{ protocol: "mqtts", host: "127.0.0.1", port: bridge.mqttPort }];
  return mqttToy({ bridge }, identity(), { servers, ca });
}

test("a toy says hello over TLS, on a port that hangs up on plain text", async () => {
  const { pem, settings } = certificate();
  const host = await runBridge(settings);
  const plain = connect(host.bridge.mqttPort, "127.0.0.1").resume();
  plain.write("not a TLS handshake");
  await once(plain, "close");
  const toy = await secureToy(host, pem);
  expect(await toy.hello()).toMatchObject({ transport: "udp" });
  expect(toy.client.stream.authorized).toBe(true);
});

test("a handshake that never ends is dropped like any other login", async () => {
  const host = await runBridge(certificate().settings);
  const closed = once(connect(host.bridge.mqttPort, "127.0.0.1").resume(), "close");
  await expect.poll(() => host.clock.pendingTimers).toBe(1);
  host.clock.advance(10_000);
  expect(await closed).toEqual([false]);
});

test("a renewed certificate is served within a minute, and a broken one never", async () => {
  const { folder, settings } = certificate();
  const host = await runBridge(settings);
  const { pem } = writeCertificate(folder);
  host.clock.advance(60_000);
  await secureToy(host, pem);
  writeFileSync(settings.MQTT_TLS_KEY_FILE, "");
  host.clock.advance(60_000);
  await secureToy(host, pem);
  expect(host.logs).toMatchObject([{ msg: "Keeping the last good MQTT certificate" }]);
});

test("files saved with a byte order mark and CRLF serve as well", async () => {
  const { pem, settings } = certificate();
  for (const path of Object.values(settings)) {
    writeFileSync(path, `\uFEFF${readFileSync(path, "utf8").replaceAll("\n", "\r\n")}`);
  }
  expect((await secureToy(await runBridge(settings), pem)).client.connected).toBe(true);
});

test("a file that will not do is named, with its fault", async () => {
  const { folder, settings } = certificate();
  const { MQTT_TLS_CERT_FILE: cert, MQTT_TLS_KEY_FILE: key } = settings;
  for (const [name, value, fault] of [
    ["MQTT_TLS_CERT_FILE", `${cert}x`, `${cert}x cannot be read (ENOENT)`],
    ["MQTT_TLS_CERT_FILE", folder, `${folder} cannot be read (EISDIR)`],
    ["MQTT_TLS_CERT_FILE", key, `${key} is not a PEM certificate`],
    ["MQTT_TLS_KEY_FILE", cert, `${cert} is not an unencrypted PEM key`],
    ["MQTT_TLS_KEY_FILE", undefined, "must be set"],
    ["MQTT_TLS_KEY_FILE", certificate().settings.MQTT_TLS_KEY_FILE, "it is not the key of"],
  ]) {
    await expect(runBridge({ ...settings, [name]: value })).rejects.toThrow(`${name}: ${fault}`);
  }
});
