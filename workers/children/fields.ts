import * as z from "zod";
import { ChildProfile } from "../../schema/values/child.ts";
import { Id, label, text } from "../../schema/values/fields.ts";
import { localTime } from "../../schema/values/local-time.ts";

/** The zone where each day begins first. */
const EARLIEST_ZONE = "Pacific/Kiritimati";

const DateOfBirth = z.iso
  .date({ error: "expected a date such as 2019-03-14", abort: true })
  .refine((date) => date >= "1900", "must not be before 1900")
  .refine((date) => date <= localTime(Date.now(), EARLIEST_ZONE).date, "must not be in the future");

/** A form sends a field that was left empty as "". */
function blankAsNull(maxLength: number): z.ZodType<string | null, string | null> {
  return text(maxLength)
    .trim()
    .nullable()
    .overwrite((value) => value || null);
}

const Fields = z.object({
  name: label(100),
  dateOfBirth: DateOfBirth.nullable(),
  gender: blankAsNull(32),
  interests: z.array(label(100)).max(30),
  primaryLanguage: blankAsNull(64),
  additionalNotes: blankAsNull(2000),
  ownerId: Id.nullable().describe("The parent's account. Only an admin can choose it"),
});

export const NewChild = Fields.partial().extend({ name: Fields.shape.name });
export const ChildChange = Fields.partial().extend({ id: Id });

/** A child's profile as the API shows it. */
export const SavedChild = ChildProfile.extend({
  ownerId: z.int().nullable(),
  createdAt: z.int(),
  updatedAt: z.int(),
});
export type SavedChild = z.infer<typeof SavedChild>;
