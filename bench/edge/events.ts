import { EdgeClient } from "../../agent-node/edge/client.ts";
import { deliverEventsCall, MAX_EVENTS_PER_DELIVERY } from "../../schema/calls/deliver-events.ts";
import { conversationStarted, lineSpoken } from "../../schema/events/conversation.ts";
import type { HostEvent } from "../../schema/events/event.ts";
import { Mac } from "../../schema/values/mac.ts";
import { type Benchmark, inRounds } from "../benchmark.ts";
import { startRig } from "../host/rig.ts";

const HOSTS = 4;
const LINES_IN_A_CONVERSATION = 20;
const MAC = Mac.parse("02:00:00:00:00:01");
const LINE = {
  speaker: "toy",
  text: "The sky looks blue because the air scatters blue light more than red.",
  interrupted: false,
  firstAudioMs: 600,
};

function* conversations(): Generator<HostEvent, never> {
  const event = (type: string, data: object): HostEvent => {
    return { id: crypto.randomUUID(), type, at: Date.now(), mac: MAC, data };
  };
  while (true) {
    const conversationId = crypto.randomUUID();
    yield event(conversationStarted.type, { conversationId, childId: null, character: "Cheeko" });
    for (let position = 1; position <= LINES_IN_A_CONVERSATION; position++) {
      yield event(lineSpoken.type, { conversationId, position, ...LINE });
    }
  }
}

/** Each host has one delivery under way at a time, as an outbox does. */
async function eventsPerSecond(
  edge: EdgeClient,
  deliveries: number,
  size: number,
): Promise<number> {
  async function deliverAll(): Promise<void> {
    const source = conversations();
    for (let delivery = 0; delivery < deliveries; delivery++) {
      const events = Array.from({ length: size }, () => source.next().value);
      const { stored } = await edge.call(deliverEventsCall, { events });
      if (stored !== size) {
        throw new Error(`the edge stored ${stored} of ${size} events`);
      }
    }
  }
  const startedAt = performance.now();
  await Promise.all(Array.from({ length: HOSTS }, deliverAll));
  return (HOSTS * deliveries * size * 1000) / (performance.now() - startedAt);
}

export const eventThroughput: Benchmark = {
  name: "events",
  about: "Transcript lines stored a second, in full deliveries and singly",
  rounds: 5,
  async measure(run) {
    const { plan } = await startRig(run);
    const edge = new EdgeClient(plan.edgeUrl, plan.hostSettings.WEBHOOK_SECRET);
    const playRound = async (): Promise<{ full: number; single: number }> => ({
      full: await eventsPerSecond(edge, 10, MAX_EVENTS_PER_DELIVERY),
      single: await eventsPerSecond(edge, 150, 1),
    });
    await playRound();
    const rounds = await inRounds(run, playRound);
    return [
      {
        work: `Events stored, ${MAX_EVENTS_PER_DELIVERY} to a delivery`,
        unit: "/s",
        rounds: rounds.map(({ full }) => full),
        baseline: { name: "one to a delivery", rounds: rounds.map(({ single }) => single) },
      },
    ];
  },
};
