import { setTimeout as sleep } from "node:timers/promises";
import type { BootReply } from "../firmware/boot-reply.ts";
import { ToyError } from "../toy-error.ts";
import { askIfActivated, type BootingToy, bootCheck } from "./boot-check.ts";
import { downloadFirmware, wantsFirmware } from "./firmware.ts";
import { storeSettings } from "./flash.ts";

export const ACTIVATION_POLL_MS = 3_000;
const POLLS_PER_CHECK = 10;
/** After a failed poll the firmware waits 10 s, where it otherwise waits 3. */
const FAILED_POLL_FACTOR = 10 / 3;

/** One thing that happened while the toy was booting. */
export type BootStep =
  | { type: "checked"; reply: BootReply }
  | { type: "updated"; version: string; bytes: number }
  | { type: "update-failed"; cause: string }
  | { type: "activation"; code?: string; message?: string };

interface Booting extends BootingToy {
  activationPollMs: number;
  report(step: BootStep): void;
}

/** Checks, updates and waits for a claim as the firmware does, and gives the last reply. */
export async function bootUntilReady(toy: Booting): Promise<BootReply> {
  const installed = new Set<string>();
  let toldActivated = false;
  while (true) {
    const reply = await bootCheck(toy);
    storeSettings(toy.flash.mqtt, reply.mqtt);
    storeSettings(toy.flash.websocket, reply.websocket);
    toy.report({ type: "checked", reply });
    const { firmware, activation: { code, message, challenge } = {} } = reply;
    if (firmware && wantsFirmware(toy.dialect, toy.flash.version, firmware)) {
      if (installed.has(firmware.version)) {
        throw new ToyError(`The toy would install ${firmware.version} again at every boot.`);
      }
      if (await install(toy, firmware.url)) {
        installed.add(firmware.version);
        continue;
      }
    }
    if (code === undefined && challenge === undefined) {
      return reply;
    }
    if (toldActivated) {
      throw new ToyError("The toy would loop: it was told it is active, then to activate again.");
    }
    toy.report({ type: "activation", code, message });
    toldActivated = await pollActivation(toy, challenge);
  }
}

/** False when the download failed, after which the old firmware carries on. */
export async function install(toy: Booting, url: string): Promise<boolean> {
  try {
    const image = await downloadFirmware(url, toy.signal);
    toy.flash.version = image.version;
    toy.report({ type: "updated", ...image });
    return true;
  } catch (error) {
    if (!(error instanceof ToyError)) {
      throw error;
    }
    toy.report({ type: "update-failed", cause: error.message });
    return false;
  }
}

async function pollActivation(toy: Booting, challenge: string | undefined): Promise<boolean> {
  for (let poll = 0; poll < POLLS_PER_CHECK; poll++) {
    const status = challenge === undefined ? 0 : await askIfActivated(toy);
    if (status === 200) {
      return true;
    }
    const pauseMs = toy.activationPollMs * (status === 202 ? 1 : FAILED_POLL_FACTOR);
    await sleep(pauseMs, undefined, { signal: toy.signal }).catch(() => {
      throw new ToyError("The toy was switched off before it was claimed.");
    });
  }
  return false;
}
