import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import * as z from "zod";
import { type Mac, macDigits } from "../../schema/values/mac.ts";
import type { Flash, Identity } from "../../simulator/boot/flash.ts";
import { CommandError } from "../command.ts";
import { type DataFolder, readJsonFile, writeJsonFile } from "../data-folder.ts";

const Saved = z.object({ clientId: z.string(), versionByBoard: z.record(z.string(), z.string()) });

/** Keeps a toy's id between runs, since a claim pins it, and the firmware that it installed. */
export class SavedToy {
  readonly #path: string;
  readonly #saved?: z.infer<typeof Saved>;

  constructor(folder: DataFolder, mac: Mac) {
    this.#path = join(folder.root, "software-toys", `${macDigits(mac)}.json`);
    this.#saved = readJsonFile(this.#path, Saved);
  }

  identityOn(board: string): Identity {
    return { clientId: this.#saved?.clientId, version: this.#saved?.versionByBoard[board] };
  }

  save({ clientId, board, version }: Flash): void {
    const versionByBoard = { ...this.#saved?.versionByBoard, [board]: version };
    try {
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      writeJsonFile(this.#path, { clientId, versionByBoard });
    } catch {
      throw new CommandError(`Cannot write ${this.#path}. Name another folder with --data.`);
    }
  }
}
