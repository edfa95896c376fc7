import type { ChildProfile } from "../schema/values/child.ts";
import { localTime } from "../schema/values/local-time.ts";
import { ReadableList, type Value } from "./value.ts";

/** What is known when a prompt is rendered. */
export interface PromptFacts {
  child: ChildProfile | null;
  timeZone: string;
  /** A date, or Unix milliseconds. */
  now: Date | number;
  memories?: string[];
  relations?: { source: string; relation: string; target: string }[];
  entities?: { name: string; type: string }[];
  startWord?: string;
  targetWord?: string;
}

export const RECORD_FIELDS = ["source", "relation", "target", "name", "type"];

const AGE_GROUPS = [
  { from: 13, name: "13+" },
  { from: 9, name: "9-12" },
  { from: 6, name: "6-8" },
  { from: 3, name: "3-5" },
  { from: 0, name: "0-2" },
];

/** What is not known is undefined, so that it prints as nothing and `| default(...)` applies. */
export function variablesFor(facts: PromptFacts): Map<string, Value> {
  const { child, timeZone, memories = [], relations = [], entities = [] } = facts;
  const age = child?.age ?? undefined;
  const interests = child?.interests.length ? ReadableList.from(child.interests) : undefined;
  const local = localTime(facts.now, timeZone);
  const variables: Record<string, Value> = {
    child_name: child?.name,
    child_age: age,
    age_group: AGE_GROUPS.find(({ from }) => age !== undefined && age >= from)?.name,
    child_gender: child?.gender ?? undefined,
    child_interests: interests,
    primary_language: child?.primaryLanguage ?? undefined,
    additional_notes: child?.additionalNotes ?? undefined,
    long_term_memories: memories,
    memory_relations: relations.map((relation) => new Map(Object.entries(relation))),
    memory_entities: entities.map((entity) => new Map(Object.entries(entity))),
    start_word: facts.startWord,
    target_word: facts.targetWord,
    local_time: local.time,
    local_hour: local.hour,
    local_date: local.date,
    local_weekday: local.weekday,
    time_zone: timeZone,
  };
  return new Map(Object.entries(variables));
}
