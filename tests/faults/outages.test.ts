import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { DEMO_UIDS } from "../../schema/values/demo-uids.ts";
import { greet, sing, usePlayroom } from "../e2e/playroom.ts";
import { RFID } from "../support/catalogue.ts";
import { hostMetrics, pidOf, probed } from "./processes.ts";
import { report, sized } from "./size.ts";
import { outboxEmptied } from "./traffic.ts";

const OUTAGE_MS = sized(0, 60_000);
/** Within the ten model connections that a toy may make in a minute. */
const RECONNECT_EVERY_MS = sized(0, 7500);

/** Stops a process where it is. It accepts connections, and answers none. */
function freeze(pid) {
  const thaw = () => void process.kill(pid, "SIGCONT");
  process.kill(pid, "SIGSTOP");
  onTestFinished(thaw);
  return thaw;
}

/** Each begins an outage of the named processes, and gives the function that ends it. */
const OUTAGES = {
  dead(stack, names) {
    const thawSupervisor = freeze(stack.pid);
    for (const name of names) {
      process.kill(pidOf(stack, name), "SIGKILL");
    }
    return thawSupervisor;
  },
  frozen: (stack, names) => freeze(pidOf(stack, names.at(-1))),
};

const healthy = (stack) =>
  expect.poll(async () => (await stack.anyone.get("/toy/health")).status).toBe(200);

const linesOf = (turns) => [
  "toy: Hello, friend!",
  ...Array.from({ length: turns }, () => ["child: I sing 440.", "toy: You get 540."]).flat(),
];

describe("the edge", () => {
  const room = usePlayroom(probed());

  test.for(sized(["dead"], ["dead", "frozen"]))(
    "while it is %s, toys talk on and reconnect, and every line arrives afterwards",
    async (how) => {
      const talker = await room.bootToy({ transport: "websocket" });
      const returner = await room.bootToy();
      await Promise.all([greet(talker), greet(returner)]);
      const end = OUTAGES[how](room.stack, ["edge", "workerd"]);
      const deadline = performance.now() + OUTAGE_MS;

      async function untilDeadline(work, everyMs = 0) {
        let times = 0;
        do {
          await Promise.all([work(), sleep(everyMs)]);
          times++;
        } while (performance.now() < deadline);
        return times;
      }
      const [turns, reconnections] = await Promise.all([
        untilDeadline(async () => expect(await sing(talker, 440)).toEqual([540])),
        untilDeadline(async () => {
          returner.connection.close();
          await returner.hello();
          returner.voice.listen();
          returner.send({ type: "start_greeting" });
          await returner.nextReply();
          expect(await sing(returner, 440)).toEqual([540]);
          expect(await sing(returner, 440)).toEqual([540]);
        }, RECONNECT_EVERY_MS),
      ]);
      const waiting = (await hostMetrics(room.stack)).cheeko_outbox_events;
      expect(waiting).toBeGreaterThan(2 * turns);

      end();
      await healthy(room.stack);
      await outboxEmptied(room.stack);
      await expect.poll(() => room.transcriptOf(talker)).toEqual(linesOf(turns));
      const visits = Array.from({ length: reconnections }, () => linesOf(2));
      await expect
        .poll(() => room.transcriptOf(returner))
        .toEqual([...linesOf(0), ...visits.flat()]);
      report(`Edge ${how}`, { turns, reconnections, waiting });
    },
  );
});

describe("the database", () => {
  const room = usePlayroom(probed());

  test.for(sized(["dead"], ["dead", "frozen"]))(
    "while it is %s, a toy boots on its stored settings, and known cards answer",
    async (how) => {
      const { stack } = room;
      const toy = await room.bootToy();
      await greet(toy);
      await toy.tap(DEMO_UIDS.musicBox);
      const end = OUTAGES[how](stack, ["database"]);
      const deadline = performance.now() + OUTAGE_MS / 2;

      let rounds = 0;
      do {
        const [boot, cold, write] = await Promise.all([
          toy.boot(),
          stack.anyone.get(`${RFID}/card/lookup/${DEMO_UIDS.cuckoo}`),
          stack.admin.post(`${RFID}/question`, { title: "Why?", promptText: "Why?" }),
        ]);
        expect([boot.mqtt, cold.status, write.status]).toEqual([undefined, 503, 503]);
        expect((await toy.tap(DEMO_UIDS.musicBox)).type).toBe("card_content");
        await greet(toy);
        expect(await sing(toy, 440)).toEqual([540]);
        rounds++;
      } while (performance.now() < deadline && rounds < 8);

      end();
      await healthy(stack);
      expect((await toy.boot()).mqtt).toBeDefined();
      const visits = Array.from({ length: rounds }, () => linesOf(1));
      await expect.poll(() => room.transcriptOf(toy)).toEqual([...linesOf(0), ...visits.flat()]);
      report(`Database ${how}`, { rounds });
    },
  );
});
