import type { CardUid } from "../../schema/values/card-uid.ts";
import { toHex } from "../bytes.ts";
import { authenticityOf, identify } from "../chips/identify.ts";
import { CardError, StationError } from "../errors.ts";
import type { Card } from "../readers/reader.ts";
import { eachCard, requireIdentity, type Station } from "../station.ts";
import type { AdminApi } from "./admin-api.ts";
import { ItemCursor } from "./item-cursor.ts";
import { findPack, itemTitles, printable } from "./pack.ts";
import { type Backlog, EnrolmentQueue, type QueueListener } from "./queue.ts";

interface EnrolOptions {
  client: AdminApi;
  backlog: Backlog;
  packCode: string;
  /** The item to start from, when each card is to play one. */
  stepFrom?: number;
  replace?: boolean;
  genuineOnly?: boolean;
}

export async function enrol(station: Station, options: EnrolOptions): Promise<void> {
  const { client, backlog, stepFrom, replace = false } = options;
  const { say } = station;
  /** The cards of this run, each with its number in the running count. */
  const taken = new Map<CardUid, number>();
  const fakes = new Set<CardUid>();
  let total = 0;
  const queue = new EnrolmentQueue(client, backlog, reportLateTaps(station, taken));
  await queue.catchUp();
  const { id, packCode, field, ...pack } = await findPack(client, options.packCode);
  const cursor = stepFrom && new ItemCursor(await itemTitles(client, pack), stepFrom);

  async function take(card: Card): Promise<boolean> {
    const { uid } = card;
    requireIdentity(card);
    if (taken.has(uid)) {
      say(`= ${uid} is a repeat of number ${taken.get(uid)}.`);
      return false;
    }
    const chip = await identify(card, station.keys);
    const authenticity = authenticityOf(card, chip);
    if (authenticity === "NOT GENUINE") {
      fakes.add(uid);
    }
    if (options.genuineOnly && authenticity !== "genuine") {
      throw new CardError("refused", `${chip.name} is ${authenticity}, so it was not enrolled`);
    }
    const outcome = await queue.send({
      rfidUid: uid,
      pack: { id, packCode, field },
      sequence: cursor ? cursor.sequence : null,
      signature: chip.signature && toHex(chip.signature),
      replace,
    });
    if (outcome?.status === "refused") {
      throw new CardError("refused", outcome.reason);
    }
    const isNew = outcome?.status !== "known";
    if (isNew) {
      taken.set(uid, ++total);
      const state = outcome ? "enrolled" : "kept for the edge";
      say(`${total}. ${uid}  ${chip.name}  ${authenticity}  ${state}`);
    } else {
      say(`= ${uid} was in ${packCode} already, and is ${authenticity}.`);
    }
    if (cursor) {
      cursor.advance();
      say(cursor.prompt);
    }
    return isNew;
  }

  const warning = pack.active ? "" : " It is inactive, so they will not play yet.";
  say(`Tap cards to enrol them in ${packCode} (${printable(pack.name)}).${warning}`);
  if (cursor) {
    say(cursor.prompt);
  }
  await eachCard(station, take);
  const waiting = await queue.finish();
  say(`Cards taken: ${taken.size}. Not genuine: ${fakes.size}.`);
  if (waiting > 0) {
    throw new StationError(
      `Still to reach the edge: ${waiting}. They are in ${backlog.folder}, and the next enrol sends them.`,
    );
  }
}

function reportLateTaps({ say }: Station, taken: Map<CardUid, number>): QueueListener {
  return {
    edgeIsAway: (reason) => say(`! ${reason}\n  Go on tapping: cards are kept, and sent later.`),
    deliveredLate({ rfidUid, pack }, outcome): void {
      if (outcome.status === "refused") {
        taken.delete(rfidUid);
        say(`! ${rfidUid} was kept, but is refused: ${outcome.reason}.`);
      } else {
        say(`+ ${rfidUid} has reached the edge, and is in ${pack.packCode}.`);
      }
    },
  };
}
