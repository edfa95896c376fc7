import { randomUUID } from "node:crypto";
import { join } from "node:path";
import Database from "libsql";
import type { PlayTime } from "../../../schema/calls/config/limits.ts";
import { playTimeCounted } from "../../../schema/events/safety.ts";
import type { Mac } from "../../../schema/values/mac.ts";
import type { Services } from "../../services.ts";

/** The most play that a crash of the host can forget. */
const SAVE_EVERY_MS = 5000;
const REPORT_EVERY_MS = 60_000;

interface Day {
  date: string;
  ms: number;
  savedMs: number;
  reportedMs: number;
}

/** How long each toy has played on this host today. It needs no edge, and outlives a restart. */
export class PlayLedger {
  readonly #services: Services;
  readonly #file: Database.Database;
  readonly #hostId: string;
  readonly #days = new Map<Mac, Day>();

  constructor(services: Services) {
    this.#services = services;
    this.#file = new Database(join(services.folder, "play-time.db"), { timeout: 2000 });
    this.#file.exec(`
      pragma journal_mode = wal;
      pragma synchronous = normal;
      create table if not exists host as select '${randomUUID()}' as id;
      create table if not exists days (mac text primary key, date text not null, ms real not null)`);
    this.#file
      .prepare("delete from days where date < date(?, 'unixepoch', '-2 days')")
      .run([services.clock.now() / 1000]);
    [this.#hostId] = this.#file.prepare("select id from host").raw().get() as [string];
    const rows = this.#file.prepare("select mac, date, ms from days").raw().all();
    for (const [mac, date, ms] of rows as [Mac, string, number][]) {
      this.#days.set(mac, { date, ms, savedMs: ms, reportedMs: 0 });
    }
  }

  played(mac: Mac, date: string): PlayTime {
    const day = this.#days.get(mac);
    const seconds = day?.date === date ? Math.floor(day.ms / 1000) : 0;
    return { date, hostId: this.#hostId, seconds };
  }

  add(mac: Mac, date: string, ms: number): void {
    const known = this.#days.get(mac);
    const day = known?.date === date ? known : { date, ms: 0, savedMs: 0, reportedMs: 0 };
    this.#days.set(mac, day);
    day.ms += ms;
    if (day.ms - day.reportedMs >= REPORT_EVERY_MS) {
      this.flush(mac);
    } else if (day.ms - day.savedMs >= SAVE_EVERY_MS) {
      this.#save(mac, day);
    }
  }

  flush(mac: Mac): void {
    const day = this.#days.get(mac);
    if (day && day.ms > day.reportedMs) {
      this.#save(mac, day);
      day.reportedMs = day.ms;
      this.#services.record(playTimeCounted, mac, this.played(mac, day.date));
    }
  }

  close(): void {
    this.#file.close();
  }

  /** On a full disk the count in memory still holds. */
  #save(mac: Mac, day: Day): void {
    day.savedMs = day.ms;
    try {
      this.#file.prepare("replace into days values (?, ?, ?)").run([mac, day.date, day.ms]);
    } catch (error) {
      this.#services.log.error({ mac, cause: `${error}` }, "Play time could not be saved");
    }
  }
}
