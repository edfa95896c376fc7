import type { children } from "../../schema/tables/children.ts";
import type { ChildProfile } from "../../schema/values/child.ts";
import { localTime } from "../../schema/values/local-time.ts";

/** Whole years between two YYYY-MM-DD dates. A 29 February birthday falls on 1 March. */
export function ageOn(today: string, dateOfBirth: string): number {
  const years = Number(today.slice(0, 4)) - Number(dateOfBirth.slice(0, 4));
  return Math.max(0, today.slice(5) < dateOfBirth.slice(5) ? years - 1 : years);
}

export function profileOf(child: typeof children.$inferSelect, timeZone: string): ChildProfile {
  const { id, name, dateOfBirth, gender, interests, primaryLanguage, additionalNotes } = child;
  const age = dateOfBirth ? ageOn(localTime(Date.now(), timeZone).date, dateOfBirth) : null;
  return { id, name, dateOfBirth, age, gender, interests, primaryLanguage, additionalNotes };
}
