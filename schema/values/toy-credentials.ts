import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import * as z from "zod";
import type { Secrets } from "../calls/signing.ts";
import { Mac, macDigits } from "./mac.ts";
import { sameSecret } from "./same-secret.ts";

/** Who a connection belongs to. Raising a toy's generation revokes all it was issued before. */
export const ToyIdentity = z.object({ mac: Mac, generation: z.int().nonnegative() });
export type ToyIdentity = z.infer<typeof ToyIdentity>;

const TOKEN = /^([0-9A-F]{12})\.(\d{1,9})\.[0-9a-f]{64}$/;

function sign(secret: string, toy: ToyIdentity): string {
  const claim = `${macDigits(toy.mac)}.${toy.generation}`;
  return `${claim}.${signature(secret, `toy.${claim}`)}`;
}

function signature(secret: string, text: string): string {
  return bytesToHex(hmac(sha256, utf8ToBytes(secret), utf8ToBytes(text)));
}

/**
 * The MQTT password and WebSocket token. It has no expiry, because a toy keeps what it was given
 * until its next boot, however long that takes.
 */
export function issueToyToken(secrets: Secrets, toy: ToyIdentity): string {
  return sign(secrets[0], toy);
}

export function readToyToken(secrets: Secrets, token: string): ToyIdentity | undefined {
  const match = TOKEN.exec(token);
  if (!match) {
    return undefined;
  }
  const toy = { mac: Mac.parse(match[1]), generation: Number(match[2]) };
  return secrets.some((secret) => sameSecret(sign(secret, toy), token)) ? toy : undefined;
}

/** The topic that stock firmware publishes to. Only the connection says who sent a message. */
export const UPLINK_TOPIC = "device-server";

/** On Mosquitto, which names no sender, a toy publishes to this and its client id. */
export const UPLINK_PREFIX = "devices/up/";

export function mqttClientId(mac: Mac, instance: string, group = "GID_cheeko"): string {
  return `${group}@@@${mac.replaceAll(":", "_")}@@@${instance}`;
}

const SIGNED_GROUP = /^GID_(\d{1,9})_[0-9a-f]{32}@@@/;

function signClientId(secret: string, toy: ToyIdentity, instance: string): string {
  const claim = `client.${macDigits(toy.mac)}.${toy.generation}.${instance}`;
  const group = `GID_${toy.generation}_${signature(secret, claim).slice(0, 32)}`;
  return mqttClientId(toy.mac, instance, group);
}

/**
 * An outside broker tells hosts a sender's client id and nothing else, so there the id is itself a
 * credential. The broker then needs no list of toys.
 */
export function issueSignedClientId(secrets: Secrets, toy: ToyIdentity, instance: string): string {
  return signClientId(secrets[0], toy, instance);
}

export function readSignedClientId(secrets: Secrets, clientId: string): ToyIdentity | undefined {
  const group = SIGNED_GROUP.exec(clientId);
  const parts = group && readMqttClientId(clientId);
  if (!parts) {
    return undefined;
  }
  const toy = { mac: parts.mac, generation: Number(group[1]) };
  const signed = (secret: string): boolean =>
    sameSecret(signClientId(secret, toy, parts.instance), clientId);
  return secrets.some(signed) ? toy : undefined;
}

/** The parts of `<group>@@@<MAC with underscores>@@@<instance>`. */
export function readMqttClientId(clientId: string): { mac: Mac; instance: string } | undefined {
  const [, address, instance] = clientId.split("@@@");
  const mac = Mac.safeParse(address);
  return mac.success && instance ? { mac: mac.data, instance } : undefined;
}

export function downlinkTopic(clientId: string): string {
  return `devices/p2p/${clientId}`;
}
