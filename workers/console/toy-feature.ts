import * as z from "zod";
import { CardUid } from "../../schema/values/card-uid.ts";
import { DEMO_UIDS } from "../../schema/values/demo-uids.ts";
import { VoiceState } from "../../schema/values/voice-status.ts";
import { resolveCard } from "../cards/lookup/look-up.ts";
import type { Feature } from "../http/feature.ts";
import { route } from "../http/route.ts";
import type { Edge } from "../platform/edge.ts";
import { ToyDemo } from "./toy-demo.ts";

const HOST_TIMEOUT_MS = 3000;
/** Anyone may call the route, and that must not become load on the host. */
const REMEMBER_MS = 5000;

/** Parsing drops the details that a host gives to a caller on its own machine. */
const HostHealth = z.object({
  conversation: z.boolean(),
  voice: VoiceState.nullable().catch(null),
});

type HostVoice = Omit<ToyDemo, "cards">;

const UNKNOWN: HostVoice = { conversation: null, voice: null };

const createMemory = (): { askedAt: number; answer: HostVoice } => ({
  askedAt: 0,
  answer: UNKNOWN,
});

async function voiceOfHost(edge: Edge): Promise<HostVoice> {
  const memory = edge.shared(createMemory);
  if (Date.now() - memory.askedAt >= REMEMBER_MS) {
    memory.askedAt = Date.now();
    const signal = AbortSignal.timeout(HOST_TIMEOUT_MS);
    memory.answer = await fetch(`${edge.settings.HOST_URL[0]}/health`, { signal })
      .then(async (response) => HostHealth.parse(await response.json()))
      .catch(() => UNKNOWN);
  }
  return memory.answer;
}

const shelfRoute = route(
  {
    method: "GET",
    path: "/toy/console/toy",
    summary: "The demo cards that still play, and the state of the host's voice",
    access: "public",
    reply: ToyDemo,
  },
  async ({ edge, request }) => {
    const origin = edge.originFor(request);
    const uids = Object.values(DEMO_UIDS).map((uid) => CardUid.parse(uid));
    const resolved = await Promise.all(uids.map((uid) => resolveCard(edge, uid, origin)));
    const cards = resolved
      .flatMap((card) => card?.answer ?? [])
      .map(({ rfidUid, packName, title, contentType }) => ({
        rfidUid,
        title: packName ?? title,
        contentType,
      }));
    return { cards, ...(await voiceOfHost(edge)) };
  },
);

export const browserToyFeature: Feature = { name: "The browser toy", routes: [shelfRoute] };
