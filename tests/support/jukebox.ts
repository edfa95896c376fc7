import { expect } from "vitest";
import { playbackSkill } from "../../agent-node/skills/playback/skill.ts";
import { toneSequence } from "./audio.ts";
import { CONFIG, startConversations } from "./conversations.ts";
import { serveFiles } from "./sounds.ts";

/** Conversations with the playback skill, on a library of these files. A null file is a dead URL. */
export async function startJukebox(files, { kind = "music", mode, favourites = [], env } = {}) {
  const server = await serveFiles(files);
  const host = await startConversations(env, [playbackSkill]);
  const tracks = Object.keys(files).map((title, index) => ({
    id: index + 1,
    kind,
    title,
    url: server.urlOf(title),
    durationSeconds: null,
  }));
  const titled = (title) => tracks.filter((track) => track.title === title);
  host.edge.answer = { ...CONFIG, mode: mode ?? CONFIG.mode };
  host.edge.handlers = {
    "search-library": ({ words, language }) =>
      language ? [] : titled(words).map((track) => ({ ...track, score: 1 })),
    "favourite-tracks": () => favourites.flatMap(titled),
    "random-track": ({ exclude }) => tracks.find(({ id }) => !exclude.includes(id)) ?? null,
    "track-by-id": ({ id }) => tracks[id - 1] ?? null,
  };

  async function hello() {
    const toy = await host.hello();
    const { utterances } = toy.link;
    let taken = 0;
    /** The next utterance with sound, once all of it has been written. */
    async function next() {
      const upcoming = () => utterances.filter(({ ms }) => ms > 0)[taken];
      await expect.poll(() => upcoming()?.state).toMatch(/ended|played/);
      const utterance = upcoming();
      taken += 1;
      return utterance;
    }
    return {
      ...toy,
      next,
      /** Lets so many utterances play out, and gives their captions. */
      async hear(count) {
        const captions = [];
        while (captions.length < count) {
          const utterance = await next();
          captions.push(utterance.captions.join(" "));
          await host.pass(utterance.ms);
        }
        return captions;
      },
      /** The child speaks, and the model calls a tool and says nothing. Gives the tool's answer. */
      async ask(name, args, reply = { fault: "declined" }) {
        const { toolResponses } = host.gemini;
        const before = toolResponses.length;
        host.gemini.script({ tools: [{ name, args }], ...reply });
        toy.interrupt();
        toy.press();
        await expect.poll(() => toolResponses.length).toBe(before + 1);
        await host.settle();
        return toolResponses.at(-1).response;
      },
    };
  }
  return { ...host, hello, requests: server.requests };
}

export const tuneIn = (utterance) => toneSequence(utterance.audio, 24_000);
