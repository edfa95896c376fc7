import { createCipheriv } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import mqtt from "mqtt";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { mqttClientId } from "../../schema/values/toy-credentials.ts";
import { identity } from "./bridge.ts";

/** Bare clients that send whatever a test says, including what no firmware would. */

function mailbox(write: (text: string) => void) {
  const replies = [];
  const waiting = new Map();
  const send = (message) => write(typeof message === "string" ? message : JSON.stringify(message));
  function ask(message, replyType) {
    send(message);
    return new Promise((resolve) => waiting.set(replyType, resolve));
  }
  return {
    replies,
    send,
    hello: (fields = {}) => ask({ type: "hello", ...fields }, "hello"),
    /** A round trip, after which the bridge has handled all earlier messages. It is not listed. */
    settle: () => ask({ type: "download_request" }, "download_response"),
    receive(json) {
      const reply = JSON.parse(json);
      if (reply.type !== "download_response") {
        replies.push(reply);
      }
      waiting.get(reply.type)?.(reply);
    },
  };
}

export async function mqttToy({ bridge }, toy = identity(), options = {}) {
  const client = await mqtt.connectAsync(`mqtt://127.0.0.1:${bridge.mqttPort}`, {
    clientId: mqttClientId(toy.mac, "one"),
    username: "toy",
    password: toy.token,
    reconnectPeriod: 0,
    ...options,
  });
  client.stream.setNoDelay(true);
  client.on("error", () => {});
  onTestFinished(() => void client.end(true));
  const box = mailbox((text) => client.publish("device-server", text));
  client.on("message", (_topic, payload) => box.receive(payload));
  return { ...box, client };
}

/** One UDP address of the toy that was given this hello. */
export function udpPort({ udp }) {
  const socket = createSocket("udp4");
  const received = [];
  const crypt = (header, data) =>
    createCipheriv("aes-128-ctr", Buffer.from(udp.key, "hex"), header).update(data);
  onTestFinished(() => void socket.close());
  socket.on("message", (datagram) => {
    const header = datagram.subarray(0, 16);
    received.push({
      sequence: header.readUInt32BE(12),
      opus: crypt(header, datagram.subarray(16)),
    });
  });
  function seal(sequence, payload) {
    const header = Buffer.from(udp.nonce, "hex");
    header.writeUInt16BE(payload.length, 2);
    header.writeUInt32BE(sequence, 12);
    return Buffer.concat([header, crypt(header, payload)]);
  }
  const sendRaw = (datagram) =>
    new Promise((resolve) => socket.send(datagram, udp.port, udp.server, resolve));
  return {
    received,
    seal,
    sendRaw,
    async send(firstSequence, ...payloads) {
      for (const [index, payload] of payloads.entries()) {
        await sendRaw(seal(firstSequence + index, payload));
      }
    },
  };
}

export async function webSocketToy({ voiceUrl }, toy = identity(), headers = {}) {
  const socket = new WebSocket(voiceUrl, {
    headers: { authorization: `Bearer ${toy.token}`, "device-id": toy.mac, ...headers },
  });
  await once(socket, "open");
  socket.on("error", () => {});
  onTestFinished(() => socket.terminate());
  const box = mailbox((text) => socket.send(text));
  const frames = [];
  socket.on("message", (data, isBinary) => (isBinary ? frames.push(data) : box.receive(data)));
  const closed = new Promise((resolve) =>
    socket.on("close", (code, reason) => resolve({ code, reason: String(reason) })),
  );
  return { ...box, socket, frames, closed };
}
