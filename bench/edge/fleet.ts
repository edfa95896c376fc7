import { withSqlite } from "../../cli/runtime/database/sqlite-file.ts";
import { versionKey } from "../../schema/values/firmware-version.ts";

export interface FleetSize {
  cards: number;
  series: number;
  toys: number;
}

export const FULL_FLEET: FleetSize = { cards: 1_000_000, series: 10_000, toys: 100_000 };
export const BOARD = "cheeko-v1";
export const VERSION = "1.4.0";

const PACKS = 500;
const ITEMS_IN_A_PACK = 10;
const CARDS_IN_A_SERIES = 256;
/** A prime, so that multiples of it visit every row once, far from the last. */
const STRIDE = 7919;

const hex = (value: number, digits: number): string =>
  value.toString(16).toUpperCase().padStart(digits, "0");

/** The `turn`th of a walk that jumps about `count` rows, and repeats only after all of them. */
const scattered = (turn: number, count: number): number => (turn * STRIDE) % count;

export function cardUid(turn: number, { cards }: FleetSize): string {
  return `04${hex(scattered(turn, cards), 12)}`;
}

export function seriesUid(turn: number, { series }: FleetSize): string {
  return `05${hex(scattered(turn, series * CARDS_IN_A_SERIES), 12)}`;
}

export function knownMac(turn: number, { toys }: FleetSize): string {
  return `02${hex(scattered(turn, toys), 10)}`.replace(/..(?!$)/g, "$&:");
}

export function newMac(turn: number): string {
  return `06${hex(scattered(turn, 2 ** 24), 10)}`.replace(/..(?!$)/g, "$&:");
}

export function clientIdOf(mac: string): string {
  return `00000000-0000-4000-8000-${mac.replaceAll(":", "")}`;
}

/** Fills a migrated database: claimed toys that run the latest release, and cards of ten stories. */
export function fillDatabase(path: string, { cards, series, toys }: FleetSize): void {
  const numbers = (count: number): string =>
    `(with recursive counted(n) as (select 0 union all select n + 1 from counted limit ${count})
      select n from counted)`;
  const byte = (place: number): string => `(n >> ${8 * place}) & 255`;
  const releases = ["1.2.0", "1.3.0", VERSION].map(
    (version, order) => `('${BOARD}', '${version}', '${versionKey(version)}', '${version}', '',
      'cheeko', 'esp32s3', 2000000, '', '${version}.bin', 100, 20, ${order})`,
  );
  withSqlite(path, (file) =>
    file.exec(`
      begin;
      insert into packs (id, kind, code, name, content_type, language, created_at, updated_at)
      select n + 1, 'content', printf('PACK%03d', n), printf('Bedtime stories %03d', n),
        'story_pack', 'en', 0, 0 from ${numbers(PACKS)};
      insert into pack_items (id, pack_id, sequence, title, audio_url, image_url, duration_seconds)
      select 10000 + n, n / ${ITEMS_IN_A_PACK} + 1, n % ${ITEMS_IN_A_PACK} + 1,
        printf('The moon and the owl %04d', n), printf('https://cdn.example.com/audio/%04d.mp3', n),
        printf('https://cdn.example.com/images/%04d.png', n), 180
      from ${numbers(PACKS * ITEMS_IN_A_PACK)};
      insert into cards (uid, content_pack_id, created_at, updated_at)
      select printf('04%012X', n), n * ${PACKS} / ${cards} + 1, 0, 0 from ${numbers(cards)};
      insert into series (start_uid, end_uid, prefix, content_pack_id, created_at, updated_at)
      select printf('05%010X00', n), printf('05%010XFF', n), printf('05%010X', n),
        n % ${PACKS} + 1, 0, 0 from ${numbers(series)};
      insert into releases (board, version, version_key, name, remark, project_name, chip, size,
        sha256, file_name, rollout, failure_threshold, created_at) values ${releases};
      insert into toys (mac, active, client_id, claimed_at, board, version, version_key, created_at)
      select printf('02:00:00:%02X:%02X:%02X', ${byte(2)}, ${byte(1)}, ${byte(0)}), true,
        printf('00000000-0000-4000-8000-02%010X', n), 1, '${BOARD}', '${VERSION}',
        '${versionKey(VERSION)}', 0 from ${numbers(toys)};
      create table baseline_reads (key integer primary key, value integer);
      insert into baseline_reads values (1, 1);
      create table baseline_upserts (key text primary key, value integer);
      insert into baseline_upserts select mac, 0 from toys;
      commit;
      pragma wal_checkpoint(truncate);`),
  );
}
