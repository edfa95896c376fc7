import type { EventEmitter } from "node:events";
import { CardError, reasonOf } from "../../errors.ts";
import type { Connection } from "./connection.ts";

type Callback<Result> = (error: unknown, result: Result) => void;

/** The part of a `CardReader` of the package `@pokusew/pcsclite` that is used. */
export interface Slot extends EventEmitter {
  name: string;
  SCARD_STATE_PRESENT: number;
  SCARD_STATE_EMPTY: number;
  SCARD_LEAVE_CARD: number;
  SCARD_RESET_CARD: number;
  connect(done: Callback<number>): void;
  disconnect(disposition: number, done: Callback<void>): void;
  transmit(apdu: Buffer, maxReplyBytes: number, protocol: number, done: Callback<Buffer>): void;
  close(): void;
}

const MAX_REPLY_BYTES = 258;
const TIMEOUT_MS = 5000;

export async function connect(slot: Slot, atr: Buffer): Promise<Connection> {
  let protocol = await call<number>((done) => slot.connect(done));
  return {
    readerName: slot.name,
    atr,
    transmit: (apdu) => call((done) => slot.transmit(apdu, MAX_REPLY_BYTES, protocol, done)),
    async reset(): Promise<void> {
      await call<void>((done) => slot.disconnect(slot.SCARD_RESET_CARD, done));
      protocol = await call<number>((done) => slot.connect(done));
    },
  };
}

export function disconnect(slot: Slot): Promise<void> {
  return call((done) => slot.disconnect(slot.SCARD_LEAVE_CARD, done));
}

function call<Result>(start: (done: Callback<Result>) => void): Promise<Result> {
  return new Promise((resolve, reject) => {
    const fail = (reason: string): void =>
      reject(new CardError("silent", `the card was lost (${reason})`));
    const timer = setTimeout(fail, TIMEOUT_MS, "no answer from the reader");
    start((error, result) => {
      clearTimeout(timer);
      return error ? fail(reasonOf(error)) : resolve(result);
    });
  });
}
