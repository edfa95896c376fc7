import { sql } from "drizzle-orm";
import { factsLearned } from "../../schema/events/memory.ts";
import { MAX_FACTS_PER_CHILD } from "../../schema/values/fact.ts";
import { type EventStore, store } from "../platform/event-store.ts";
import { syncMemories } from "./service.ts";

/** Facts that were on their way while the child was deleted, or a memory erased, are dropped. */
export const learn: EventStore = store(
  factsLearned,
  ({ childId, erasures, facts }, { at }, database) => {
    const stillWanted = sql`exists (select 1 from children where id = ${childId})
      and ${erasures} = coalesce((select count from memory_erasures where child_id = ${childId}), 0)`;
    const writes = facts.flatMap(({ topic, text, entity }) => {
      const sameWords = sql`child_id = ${childId} and topic <> ${topic}
        and rtrim(lower(text), '.') = rtrim(lower(${text}), '.')`;
      return [
        database.run(sql`
          insert into memories (child_id, topic, text, entity, learned_at)
          select ${childId}, ${topic}, ${text}, ${entity && JSON.stringify(entity)}, ${at}
          where ${stillWanted}
          on conflict (child_id, topic) do update
          set text = excluded.text, entity = excluded.entity, learned_at = excluded.learned_at
          where excluded.learned_at >= learned_at`),
        database.run(sql`
          delete from memories where ${sameWords} and exists (
            select 1 from memories
            where child_id = ${childId} and topic = ${topic} and text = ${text})`),
      ];
    });
    const forgetOldest = database.run(sql`
      delete from memories where id in (
        select id from memories where child_id = ${childId}
        order by learned_at desc, id desc limit -1 offset ${sql.raw(`${MAX_FACTS_PER_CHILD}`)})`);
    return [...writes, forgetOldest];
  },
  ({ childId }, edge) => syncMemories(edge, [{ id: childId }]),
);
