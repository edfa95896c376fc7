import * as z from "zod";

const TimeOfDay = z
  .string()
  .regex(/^([01]\d|2[0-3]):[0-5]\d$/, "must be HH:MM on the 24-hour clock, such as 20:30");

/** The part of each day in which a toy does not play. */
export const QuietHours = z
  .object({ from: TimeOfDay, until: TimeOfDay })
  .refine(({ from, until }) => from !== until, "from and until must differ")
  .describe("In the toy's time zone. They cross midnight when `until` is the earlier");
export type QuietHours = z.infer<typeof QuietHours>;

/** What a toy's owner sets. Null is no limit. */
export const ParentalLimits = z.object({
  quietHours: QuietHours.nullable(),
  dailyMinutes: z.int().min(0).max(1440).nullable(),
  maxVolume: z.int().min(0).max(100).nullable(),
});

/** One host's running total for one toy on one of the toy's days. */
export const PlayTime = z.object({
  date: z.iso.date(),
  hostId: z.uuid(),
  seconds: z.int().nonnegative(),
});
export type PlayTime = z.infer<typeof PlayTime>;

/** A toy's parental limits, and how long it has played today. */
export const Limits = z
  .object({
    quietHours: ParentalLimits.shape.quietHours.default(null),
    dailyMinutes: ParentalLimits.shape.dailyMinutes.default(null),
    maxVolume: ParentalLimits.shape.maxVolume.default(null),
    /** What hosts have reported for today. */
    played: z.array(PlayTime).default([]),
  })
  .prefault({});
export type Limits = z.infer<typeof Limits>;
