import { bytes, chunks } from "../bytes.ts";
import { CardError, unless } from "../errors.ts";
import type { MemoryPort } from "../readers/reader.ts";
import { dumpLine, type LabelArea } from "./chip.ts";

const PAGE_BYTES = 4;
/** Pages 4 to 15 are user memory on every chip of the family, so no write needs to know which. */
const FIRST_USER_PAGE = 4;
export const LAST_COMMON_PAGE = 15;

/** The password or key that may guard a chip's pages. */
export interface Lock {
  /** The setting that holds its secret. */
  setting: string;
  /** Absent when the setting is. */
  open?(): Promise<unknown>;
}

/** The memory of an Ultralight or NTAG. */
export class Pages implements LabelArea {
  readonly place = `pages ${FIRST_USER_PAGE} to ${LAST_COMMON_PAGE}`;
  readonly #port: MemoryPort;
  readonly #lock: Lock | undefined;
  #hasFailedToOpen = false;

  constructor(port: MemoryPort, lock?: Lock) {
    this.#port = port;
    this.#lock = lock;
  }

  async read(): Promise<Buffer> {
    const memory = await this.#readUpTo(LAST_COMMON_PAGE);
    if (memory.length <= LAST_COMMON_PAGE * PAGE_BYTES) {
      throw this.#refusal(memory.length / PAGE_BYTES);
    }
    return memory.subarray(FIRST_USER_PAGE * PAGE_BYTES);
  }

  async write(label: Buffer): Promise<void> {
    const parts = chunks(label, PAGE_BYTES);
    for (let page = FIRST_USER_PAGE; page <= LAST_COMMON_PAGE; page++) {
      const data = parts[page - FIRST_USER_PAGE] ?? Buffer.alloc(PAGE_BYTES);
      if (!(await this.#isAllowed(() => this.#port.write(page, data)))) {
        throw this.#refusal(page);
      }
    }
  }

  async describe(lastPage: number): Promise<string[]> {
    const memory = await this.#readUpTo(lastPage);
    const lines = chunks(memory, 16).map((row, index) => dumpLine(4 * index, row));
    const end = memory.length / PAGE_BYTES;
    return end > lastPage ? lines : [...lines, `From here on, ${this.#refusal(end).message}`];
  }

  /** A read that runs into protected pages wraps round to page 0, so then only one is trusted. */
  async #readUpTo(lastPage: number): Promise<Buffer> {
    const step = (await this.#isAllowed(() => this.#port.read(lastPage))) ? 4 : 1;
    const parts = [];
    for (let page = 0; page <= lastPage; page += step) {
      const data = await unless(["refused"], this.#port.read(page));
      if (data === undefined) {
        break;
      }
      parts.push(data.subarray(0, Math.min(step, lastPage + 1 - page) * PAGE_BYTES));
    }
    return bytes(...parts);
  }

  /** A secret is sent only when needed, and a wrong one only once: failures can lock a chip. */
  async #isAllowed(work: () => Promise<unknown>): Promise<boolean> {
    if (await succeeds(work())) {
      return true;
    }
    if (this.#lock?.open === undefined || this.#hasFailedToOpen) {
      return false;
    }
    this.#hasFailedToOpen = !(await succeeds(this.#lock.open()));
    return !this.#hasFailedToOpen && succeeds(work());
  }

  #refusal(page: number): CardError {
    const setting = this.#lock?.setting;
    const needs = setting && !this.#lock?.open ? `, or needs ${setting}` : "";
    const cause = this.#hasFailedToOpen ? `protected, and ${setting} is wrong` : `locked${needs}`;
    return new CardError("refused", `page ${page} is ${cause}`);
  }
}

async function succeeds(work: Promise<unknown>): Promise<boolean> {
  return (
    (await unless(
      ["refused"],
      work.then(() => true),
    )) ?? false
  );
}
