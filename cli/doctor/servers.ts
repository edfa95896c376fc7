import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import { readCertificate } from "../../agent-node/transport/mqtt/certificate.ts";
import { SettingsError } from "../../schema/values/settings.ts";
import { ask, refusal, unreachable } from "./ask.ts";
import { causeOf, Fault, TIMEOUT_MS, Warning } from "./finding.ts";
import type { Settings } from "./settings.ts";

const RENEW_WITHIN_MS = 14 * 86_400_000;

export async function checkLiveKit(settings: Settings): Promise<string> {
  const { LIVEKIT_URL: url, LIVEKIT_API_KEY: key, LIVEKIT_API_SECRET: secret } = settings;
  if (!url || !key || !secret) {
    throw new Fault("Set all of LIVEKIT_URL, LIVEKIT_API_KEY and LIVEKIT_API_SECRET.");
  }
  const { AccessToken } = await import("livekit-server-sdk");
  const token = new AccessToken(key, secret, { ttl: "1m" });
  token.addGrant({ roomList: true });
  const keySetting = "LIVEKIT_API_KEY and LIVEKIT_API_SECRET";
  const service = { url: url.replace(/^ws/, "http"), urlSetting: "LIVEKIT_URL", keySetting };
  const headers = { authorization: `Bearer ${await token.toJwt()}` };
  const { status, json } = await ask(service, "/twirp/livekit.RoomService/ListRooms", headers, {
    names: ["cheeko-doctor"],
  });
  if (status !== 200 || json === undefined) {
    throw refusal(service, status);
  }
  return `${new URL(url).host} accepts the key.`;
}

/** Logs in under an id of its own and publishes nothing, so no host or toy notices. */
export async function checkBroker(url: string): Promise<string> {
  const { connectAsync, ErrorWithReasonCode } = await import("mqtt");
  const { protocol, host, username, password } = new URL(url);
  const options = {
    clientId: `cheeko-doctor-${crypto.randomUUID()}`,
    username: decodeURIComponent(username) || undefined,
    password: decodeURIComponent(password) || undefined,
    connectTimeout: TIMEOUT_MS,
    reconnectPeriod: 0,
  };
  const client = await connectAsync(`${protocol}//${host}`, options, false).catch(
    (error: unknown) => {
      throw error instanceof ErrorWithReasonCode
        ? new Fault(`${host} refused the login. Check the user and password in MQTT_URL.`)
        : unreachable({ url, urlSetting: "MQTT_URL" }, causeOf(error));
    },
  );
  await client.endAsync();
  return `${host} accepts the login.`;
}

export function checkCertificate(settings: Settings, now: number): string {
  try {
    readCertificate(settings);
  } catch (error) {
    throw error instanceof SettingsError ? new Fault(error.message) : error;
  }
  const certificate = new X509Certificate(readFileSync(settings.MQTT_TLS_CERT_FILE ?? ""));
  const lastDay = certificate.validToDate.toISOString().slice(0, 10);
  const leftMs = certificate.validToDate.getTime() - now;
  const name = settings.MQTT_ENDPOINT?.split(":")[0];
  if (leftMs < 0) {
    throw new Fault(`The certificate expired on ${lastDay}. Renew MQTT_TLS_CERT_FILE.`);
  }
  if (name && !(isIP(name) ? certificate.checkIP(name) : certificate.checkHost(name))) {
    throw new Fault(`The certificate is not for ${name}, which MQTT_ENDPOINT gives to toys.`);
  }
  if (leftMs < RENEW_WITHIN_MS) {
    throw new Warning(`The certificate expires on ${lastDay}. Renew MQTT_TLS_CERT_FILE.`);
  }
  return `The key matches, and the certificate lasts until ${lastDay}.`;
}
