import { randomUUID } from "node:crypto";
import { connect, type Socket } from "node:net";
import type { HostSettings } from "../../agent-node/settings.ts";
import { Mac } from "../../schema/values/mac.ts";
import { downlinkTopic, issueToyToken, mqttClientId } from "../../schema/values/toy-credentials.ts";

const RETRY_MS = 2000;
const CONNECT = 0x10;
const SUBSCRIBE = 0x82;
const SUBACK = 0x90;
const ACCEPTED = Buffer.from([0x20, 2, 0, 0]);
/** MQTT 3.1.1; a user, a password and a clean session; a keepalive of 240 s. */
const CONNECT_OPTIONS = Buffer.from([4, 0b1100_0010, 0, 240]);

/** A toy that logs in, subscribes and waits. It is a bare socket, so that 10,000 cost little. */
export class IdleToy {
  subscribed = false;
  readonly #port: number | undefined;
  readonly #login: Buffer;
  readonly #subscription: Buffer;
  #socket: Socket | undefined;
  #retry: NodeJS.Timeout | undefined;

  constructor({ TOY_SECRET, MQTT_PORT }: HostSettings, serial: number) {
    const mac = Mac.parse(`02${serial.toString(16).padStart(10, "0")}`);
    const id = mqttClientId(mac, randomUUID());
    const token = issueToyToken(TOY_SECRET, { mac, generation: 0 });
    this.#port = MQTT_PORT;
    this.#login = packet(CONNECT, [text("MQTT"), CONNECT_OPTIONS, ...[id, mac, token].map(text)]);
    this.#subscription = packet(SUBSCRIBE, [
      Buffer.of(0, 1),
      text(downlinkTopic(id)),
      Buffer.of(0),
    ]);
    this.#connectSoon();
  }

  powerOff(): void {
    clearTimeout(this.#retry);
    this.#socket?.removeAllListeners("close").destroy();
  }

  #connectSoon(): void {
    this.subscribed = false;
    this.#retry = setTimeout(() => this.#connect(), RETRY_MS * (0.5 + Math.random()));
  }

  #connect(): void {
    const socket = connect(this.#port ?? 0, "127.0.0.1", () => socket.write(this.#login));
    this.#socket = socket;
    socket.on("data", (answer: Buffer) => {
      if (answer.equals(ACCEPTED)) {
        socket.write(this.#subscription);
      }
      this.subscribed ||= answer[0] === SUBACK && answer.at(-1) === 0;
    });
    socket.on("error", () => socket.destroy());
    socket.on("close", () => this.#connectSoon());
  }
}

/** For bodies under 16 KiB, whose length takes two digits at most. */
function packet(type: number, parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const length = body.length < 128 ? [body.length] : [(body.length % 128) | 128, body.length >> 7];
  return Buffer.concat([Buffer.of(type, ...length), body]);
}

function text(value: string): Buffer {
  return Buffer.concat([Buffer.of(value.length >> 8, value.length), Buffer.from(value)]);
}
