import { connectAsync, type MqttClient } from "mqtt";
import * as z from "zod";
import { type Message, skippable } from "../firmware/messages.ts";
import { ToyError } from "../toy-error.ts";
import { ArrivalSequencer } from "./arrival-sequencer.ts";
import { CONNECT_TIMEOUT_MS, type ConnectedToy, type Connection } from "./connection.ts";
import { UdpChannel, UdpSettings } from "./udp-channel.ts";

const TLS_PORT = 8883;
const DEFAULT_KEEPALIVE_SECONDS = 240;

const MqttSettings = z.object({
  endpoint: z.string().regex(/^[^:/]+(:\d+)?$/),
  client_id: z.string(),
  username: skippable(z.string()),
  password: skippable(z.string()),
  publish_topic: z.string().min(1),
  subscribe_topic: skippable(z.string()),
  keepalive: skippable(z.number()),
});

const UdpHello = z.object({ transport: z.literal("udp"), udp: UdpSettings });

/** A toy's connection to the host, with messages over MQTT and audio over UDP. */
export class MqttConnection implements Connection {
  readonly transport = "mqtt";
  readonly hello = { version: 3, transport: "udp" };
  readonly #toy: ConnectedToy;
  readonly #settings: z.infer<typeof MqttSettings>;
  readonly #arrivals: ArrivalSequencer;
  #client?: MqttClient;
  #channel?: UdpChannel;

  constructor(toy: ConnectedToy) {
    const settings = MqttSettings.safeParse(toy.flash.mqtt);
    if (Object.keys(toy.flash.mqtt).length === 0) {
      throw new ToyError(
        "The boot check gave the toy no credentials. Is it revoked, or claimed under another id?",
      );
    }
    if (!settings.success) {
      const key = settings.error.issues[0]?.path.join(".");
      throw new ToyError(`The toy cannot connect: the boot check gave it no usable mqtt.${key}.`);
    }
    this.#toy = toy;
    this.#arrivals = new ArrivalSequencer(toy);
    this.#settings = settings.data;
  }

  get isOpen(): boolean {
    return this.#client !== undefined;
  }

  async open(): Promise<void> {
    if (this.#client) {
      return;
    }
    try {
      const client = await this.#connect();
      this.#client = client;
      client.on("message", (_topic, payload) => {
        if (this.#client === client) {
          this.#arrivals.addText(payload.toString());
        }
      });
      client.on("error", () => client.end(true));
      client.on("close", () => {
        if (this.#client === client) {
          this.#arrivals.deliver();
          this.close();
          this.#toy.onLost();
        }
      });
      const topic = this.#topic();
      if (topic) {
        await client.subscribeAsync(topic);
      }
    } catch (error) {
      this.close();
      const cause = error instanceof Error ? error.message : error;
      throw new ToyError(`The toy could not use MQTT at ${this.#settings.endpoint}: ${cause}.`);
    }
  }

  sendText(text: string): void {
    this.#client?.publish(this.#settings.publish_topic, text);
  }

  openAudio(hello: Message): void {
    const parsed = UdpHello.safeParse(hello);
    if (!parsed.success) {
      const key = parsed.error.issues[0]?.path.join(".");
      throw new ToyError(`The server's hello has no usable ${key}.`);
    }
    const onAudio = (opus: Buffer): void => this.#arrivals.addAudio(opus);
    this.#channel = new UdpChannel(parsed.data.udp, { ...this.#toy, onAudio });
    if (this.#toy.dialect.opensAtBoot) {
      this.ping();
    }
  }

  ping(): void {
    this.#channel?.send(Buffer.from("ping:1"));
  }

  sendAudio(opus: Buffer): void {
    this.#channel?.send(opus);
  }

  closeAudio(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  close(): void {
    const client = this.#client;
    this.#client = undefined;
    this.#arrivals.discard();
    this.closeAudio();
    // A goodbye published just before is still in the socket's buffer.
    setImmediate(() => client?.end(true));
  }

  #connect(): Promise<MqttClient> {
    const { endpoint, client_id, username, password, keepalive } = this.#settings;
    const [host, port = TLS_PORT] = endpoint.split(":");
    const scheme = Number(port) === TLS_PORT ? "mqtts" : "mqtt";
    const options = {
      clientId: client_id,
      username,
      password,
      keepalive: keepalive ?? DEFAULT_KEEPALIVE_SECONDS,
      connectTimeout: CONNECT_TIMEOUT_MS,
      reconnectPeriod: 0,
    };
    return connectAsync(`${scheme}://${host}:${port}`, options, false);
  }

  #topic(): string | undefined {
    const { client_id, subscribe_topic } = this.#settings;
    const own = `devices/p2p/${client_id}`;
    const advertised = subscribe_topic && subscribe_topic !== "null" ? subscribe_topic : own;
    return { none: undefined, own, advertised }[this.#toy.dialect.subscription];
  }
}
