import { afterAll } from "vitest";
import { SoftwareToy } from "../../simulator/software-toy.ts";
import { startGemini } from "../stand-ins/gemini.ts";
import { tone, toneSequence } from "../support/audio.ts";
import { catalogueOf } from "../support/catalogue.ts";
import { useStack } from "../support/stack.ts";

export const GREETING = 300;
export const SKY_ANSWER = 900;
/** A child who says this pitch is answered for 20 s. */
export const TELL_A_STORY = 1500;

/** What a child says: each pitch for 360 ms. */
export const speech = (...pitches) => melody(pitches, 16_000);
export const pitchesOf = (reply) => toneSequence(reply.pcm, reply.sampleRate);

function melody(pitches, rate) {
  return Buffer.concat(pitches.map((pitch) => tone(pitch, 360, rate)));
}

/**
 * The model answers speech with the same tune 100 Hz higher, so one assertion on a reply checks
 * the audio in both directions, and that it reached the toy it was meant for.
 */
export function singBack({ audio, text }) {
  if (!audio) {
    return text.includes("Why is the sky blue?")
      ? { say: "Air scatters blue light.", tone: SKY_ANSWER }
      : { say: "Hello, friend!", tone: GREETING };
  }
  const heard = toneSequence(audio, 16_000);
  if (heard.includes(TELL_A_STORY)) {
    return { heard: "A story, please.", say: "Once upon a time.", ms: 20_000, realTime: true };
  }
  const sung = heard.map((pitch) => pitch + 100);
  return {
    heard: `I sing ${heard.join(" ")}.`,
    say: `You get ${sung.join(" ")}.`,
    audio: melody(sung, 24_000),
  };
}

/** The real `cheeko start` on the Gemini stand-in, shared by the tests of one file. */
export function usePlayroom(env = {}) {
  const toys = [];
  let cards = 0;
  const room = {
    stack: useStack(async () => {
      room.gemini = await startGemini({ reply: singBack });
      return { env: { ...room.gemini.settings, ...env } };
    }),

    /** A toy that is still switched off. */
    unbox(options = {}) {
      const toy = new SoftwareToy({ edgeUrl: room.stack.edgeUrl, ...options });
      toys.push(toy);
      return toy;
    },

    /** A booted toy, which the operator has given a transport, a child or a character. */
    async bootToy({ transport, childName, characterId, ...options } = {}) {
      const toy = room.unbox(options);
      await toy.boot();
      const child = childName && (await room.create("/toy/child", { name: childName }));
      if (transport || child || characterId) {
        await room.claim({ macAddress: toy.mac });
        await room.changeToy(toy, { transport, childId: child, characterId });
        await toy.boot();
      }
      return toy;
    },

    create: async (path, body) => (await room.stack.admin.must("POST", path, body)).id,
    claim: (body) => room.stack.admin.must("POST", "/toy/device/claim", body),
    changeToy: (toy, change) =>
      room.stack.admin.must("PUT", "/toy/device", { macAddress: toy.mac, ...change }),

    /** The UID of a new card. The demo cards have taken the catalogue's own first UIDs. */
    async card(mapping) {
      const rfidUid = `04E2E0${String(++cards).padStart(8, "0")}`;
      await catalogue.card({ rfidUid, ...mapping });
      return rfidUid;
    },
    questionCard: async () => room.card({ questionId: await catalogue.question() }),
    packCard: async (pack) => room.card({ contentPackId: await catalogue.contentPack(pack) }),

    /** The model's connections whose prompt holds this text. */
    connectionsWith: (text) =>
      room.gemini.connections.filter(({ prompt }) => prompt.includes(text)),

    async transcriptOf(toy) {
      const lines = await room.stack.sql(
        `select speaker, text from transcript_lines
         join conversations on conversations.id = conversation_id
         where mac = ? order by started_at, position`,
        [toy.mac],
      );
      return lines.map(({ speaker, text }) => `${speaker}: ${text}`);
    },
  };
  const catalogue = catalogueOf(room.stack);
  afterAll(async () => {
    for (const toy of toys) {
      toy.powerOff();
    }
    await room.gemini.close();
  });
  return room;
}

/** Presses the button and lets the toy finish its greeting. */
export async function greet(toy) {
  await toy.press();
  return toy.nextReply();
}

/** One turn: the pitches that the toy plays in answer to these. */
export async function sing(toy, ...pitches) {
  await toy.say(speech(...pitches));
  return pitchesOf(await toy.nextReply());
}
