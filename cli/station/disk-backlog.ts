import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Enrolment } from "../../station/enrol/deliver.ts";
import type { Backlog } from "../../station/enrol/queue.ts";
import { reasonOf } from "../../station/errors.ts";
import { CommandError } from "../command.ts";
import { readJsonFile, writeJsonFile } from "../data-folder.ts";

/** Keeps waiting taps in the data folder. A file for each lets stations share that folder. */
export class DiskBacklog implements Backlog {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    } catch (error) {
      throw new CommandError(`Taps cannot be kept in ${this.folder}: ${reasonOf(error)}.`);
    }
  }

  add(enrolment: Enrolment): void {
    try {
      writeJsonFile(this.#pathOf(enrolment), enrolment);
    } catch (error) {
      throw new CommandError(`${enrolment.rfidUid} was not enrolled: ${reasonOf(error)}.`);
    }
  }

  remove(enrolment: Enrolment): void {
    rmSync(this.#pathOf(enrolment), { force: true });
  }

  read(): Enrolment[] {
    return readdirSync(this.folder)
      .filter((name) => name.endsWith(".json"))
      .flatMap((name) => readJsonFile(join(this.folder, name), Enrolment) ?? []);
  }

  #pathOf({ rfidUid }: Enrolment): string {
    return join(this.folder, `${rfidUid}.json`);
  }
}
