import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CommandError } from "../../cli/command.ts";
import { readJsonFile, writeJsonFile } from "../../cli/data-folder.ts";
import { reasonOf } from "../reason.ts";
import { Enrolment } from "./deliver.ts";

/** Taps that the edge has yet to answer. A file for each lets stations share a folder. */
export class Backlog {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    } catch (error) {
      throw new CommandError(`Taps cannot be kept in ${this.folder}: ${reasonOf(error)}.`);
    }
  }

  /** On disk when this returns. */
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
