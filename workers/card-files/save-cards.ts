import { type SQL, sql } from "drizzle-orm";
import type { CardUid } from "../../schema/values/card-uid.ts";
import type { Database } from "../platform/database.ts";

/** A null leaves a card's field as it is. */
export type CardChange = [
  uid: CardUid,
  packId: number | null,
  notes?: string | null,
  active?: boolean | null,
];

interface Counts {
  created: number;
  updated: number;
  /** New cards that name no pack. */
  unmapped: number;
}

/** All that JavaScript's `trim` removes. */
const SPACE =
  "\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a" +
  "\u2028\u2029\u202f\u205f\u3000\ufeff";

/** Stored notes as they would come back from a file, which keeps no padding and no CR. */
const NOTES_AS_READ = sql`trim(
  replace(replace(coalesce(card.notes, ''), char(13, 10), char(10)), char(13), char(10)),
  ${SPACE})`;

/**
 * Each row that would change something, beside its card. `replays` marks a card that is given
 * something else to play: naming the pack that an export shows must leave alone what the columns
 * do not carry.
 */
function planOf(changes: CardChange[]): SQL {
  return sql`
    with incoming as materialized (
      select value ->> 0 as uid, value ->> 1 as pack, value ->> 2 as notes, value ->> 3 as active
      from ${jsonRows(changes)}
    ), compared as (
      select card.*, incoming.uid as new_uid, incoming.pack, packs.kind,
        incoming.notes as new_notes, incoming.active as new_active,
        packs.kind is not 'plain' and
          incoming.pack != coalesce(card.content_pack_id, card.question_pack_id, 0) as replays,
        packs.kind = 'plain' and incoming.pack is not card.pack_id as repacked,
        incoming.notes != ${NOTES_AS_READ} as reworded
      from incoming
      left join cards card on card.uid = incoming.uid
      left join packs on packs.id = incoming.pack
    ), planned as (
      select * from compared
      where id is null or replays or repacked or reworded or new_active != active
    )`;
}

export async function countChanges(database: Database, changes: CardChange[]): Promise<Counts> {
  return database.get<Counts>(sql`${planOf(changes)}
    select count(*) - count(id) as created, count(id) as updated,
      count(*) filter (where id is null and pack is null) as unmapped
    from planned`);
}

/** One round trip and one transaction. */
export async function saveChanges(database: Database, changes: CardChange[]): Promise<Counts> {
  const now = Date.now();
  const mappings = changes.map(([uid, packId]): CardChange => [uid, packId]);
  const [[before], , saved] = await database.batch([
    database.all<Counts>(sql`${planOf(mappings)}
      select count(*) as created, count(*) - count(pack) as unmapped from planned where id is null`),
    database.run(sql`delete from card_questions where card_id in (
      ${planOf(mappings)} select id from planned where replays)`),
    database.run(sql`
      insert into cards (uid, card_type, question_id, content_pack_id, question_pack_id, pack_id,
        notes, active, created_at, updated_at)
      ${planOf(changes)}
      select new_uid,
        iif(replays or id is null, 'content', card_type),
        iif(replays, null, question_id),
        iif(replays, iif(kind = 'content', pack, null), content_pack_id),
        iif(replays, iif(kind = 'question', pack, null), question_pack_id),
        iif(repacked, pack, pack_id),
        iif(reworded, nullif(new_notes, ''), notes),
        coalesce(new_active, active, true), ${now}, ${now}
      from planned where true
      on conflict (uid) do update set
        card_type = excluded.card_type, question_id = excluded.question_id,
        content_pack_id = excluded.content_pack_id, question_pack_id = excluded.question_pack_id,
        pack_id = excluded.pack_id, notes = excluded.notes, active = excluded.active,
        sequence = iif(content_pack_id is excluded.content_pack_id
          and question_pack_id is excluded.question_pack_id, sequence, null),
        updated_at = excluded.updated_at`),
  ]);
  const { created = 0, unmapped = 0 } = before ?? {};
  return { created, unmapped, updated: saved.rowsAffected - created };
}

/** sqld refuses a value over 5 MB, and JSON can make 12 kB of one card's notes. */
const ROWS_PER_PART = 250;

/** A table whose `value` column has each of `rows`, in order. Their number adds no statement. */
export function jsonRows(rows: unknown[]): SQL {
  const count = Math.max(1, Math.ceil(rows.length / ROWS_PER_PART));
  const parts = Array.from({ length: count }, (_, part) => {
    const start = part * ROWS_PER_PART;
    return sql`(${JSON.stringify(rows.slice(start, start + ROWS_PER_PART))})`;
  });
  return sql`(values ${sql.join(parts, sql`, `)}) parts cross join json_each(parts.column1)`;
}
