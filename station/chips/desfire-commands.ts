import { bytes, chunks, toHex } from "../bytes.ts";
import { CardError } from "../errors.ts";
import type { ApduPort } from "../readers/reader.ts";

const MORE = 0xaf;
/** Some chips end a signature with 90. */
const SUCCESSES = ["9100", "9190"];
/** With its wrapping, a frame then fits the 64 bytes that every chip and reader takes. */
const FRAME_BYTES = 54;
/** Enough for the whole of the largest chip. */
const MAX_FRAMES = 1000;
const CHANGEABLE_SETTINGS = 0x0f;
const ONE_AES_KEY = 0x81;
const PLAIN = 0x00;
const FREE_FOR_ALL = bytes(0xee, 0xee);

const STATUSES: Record<string, string> = {
  "910E": "it is full",
  "911C": "it does not know the command",
  "917E": "wrong length",
  "919D": "permission denied",
  "91A0": "no such application",
  "91AE": "that needs one of its keys",
  "91BE": "beyond the end of the file",
  "91DE": "it exists already",
  "91F0": "no such file",
};

/** A DESFire card answered a command with an error status. */
export class DesfireRefusal extends CardError {
  readonly isMissingFile: boolean;

  constructor(status: string) {
    super("refused", `the card refused: ${STATUSES[status] ?? `status ${status}`}`);
    this.isMissingFile = status === "91F0";
  }
}

/** The commands that need no key, wrapped as ISO 7816 APDUs. */
export class Desfire {
  readonly #port: ApduPort;

  constructor(port: ApduPort) {
    this.#port = port;
  }

  version(): Promise<Buffer> {
    return this.#run(0x60);
  }

  signature(): Promise<Buffer> {
    return this.#run(0x3c, 0x00);
  }

  async listApplications(): Promise<number[]> {
    await this.selectApplication(0);
    const ids = chunks(await this.#run(0x6a), 3);
    return ids.map((id) => id.readUIntLE(0, id.length));
  }

  /** 0 is the card itself. */
  async selectApplication(id: number): Promise<void> {
    await this.#run(0x5a, threeBytes(id));
  }

  async createApplication(id: number): Promise<void> {
    await this.selectApplication(0);
    await this.#run(0xca, threeBytes(id), CHANGEABLE_SETTINGS, ONE_AES_KEY);
  }

  async deleteApplication(id: number): Promise<void> {
    await this.selectApplication(0);
    await this.#run(0xda, threeBytes(id));
  }

  async createFile(file: number, size: number): Promise<void> {
    await this.#run(0xcd, file, PLAIN, FREE_FOR_ALL, threeBytes(size));
  }

  readFile(file: number): Promise<Buffer> {
    return this.#run(0xbd, file, threeBytes(0), threeBytes(0));
  }

  async writeFile(file: number, data: Buffer): Promise<void> {
    await this.#run(0x3d, file, threeBytes(0), threeBytes(data.length), data);
  }

  /** While the card asks for more it gets the next part, or an empty frame to go on answering. */
  async #run(command: number, ...parameters: (number | Buffer)[]): Promise<Buffer> {
    const parts = chunks(bytes(...parameters), FRAME_BYTES);
    const answers = [];
    for (let frame = 0; frame < MAX_FRAMES; frame++) {
      const part = parts[frame];
      const body = part ? bytes(part.length, part) : bytes();
      const reply = await this.#port.transmit(bytes(0x90, frame ? MORE : command, 0, 0, body, 0));
      const status = toHex(reply.subarray(-2));
      answers.push(reply.subarray(0, -2));
      if (SUCCESSES.includes(status)) {
        return bytes(...answers);
      }
      if (status !== "91AF") {
        throw new DesfireRefusal(status);
      }
    }
    throw new CardError("garbled");
  }
}

function threeBytes(value: number): Buffer {
  return bytes(value, value >> 8, value >> 16);
}
