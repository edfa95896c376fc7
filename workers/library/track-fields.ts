import * as z from "zod";
import type { TrackRow } from "../../schema/tables/library.ts";
import { HttpUrl, Id, label, text } from "../../schema/values/fields.ts";
import { MEDIA_PATH, TrackKind } from "../../schema/values/library.ts";
import { type Origins, urlOf } from "./location.ts";

const Name = label(200);

/** A form sends a field that was left empty as "". */
function optionalLabel(maxLength: number): z.ZodType<string | null, string | null> {
  return text(maxLength)
    .trim()
    .nullable()
    .transform((value) => value || null);
}

const AudioUrl = text(2048)
  .trim()
  .refine(
    (url) => url.startsWith(MEDIA_PATH) || HttpUrl.safeParse(url).success,
    `expected an http(s) URL, or the ${MEDIA_PATH} path that an upload gave`,
  );

/** The body that adds a track to the library. */
export const NewTrack = z.object({
  kind: TrackKind,
  title: Name,
  romanized: optionalLabel(200).optional(),
  alternatives: z.array(Name).max(20).optional(),
  language: optionalLabel(60).optional(),
  category: optionalLabel(60).optional(),
  audioUrl: AudioUrl.optional(),
  /** In place of `audioUrl`: a file on the CDN, in the folder of its language or category. */
  filename: label(500).optional(),
  durationSeconds: z.number().positive().max(86_400).nullable().optional(),
});
export type NewTrack = z.infer<typeof NewTrack>;

/** The body that changes a track; omitted fields stay. */
export const TrackChange = NewTrack.partial().extend({ id: Id });
export type TrackChange = z.infer<typeof TrackChange>;

export const Track = z.object({
  id: Id,
  kind: TrackKind,
  title: z.string(),
  romanized: z.string().nullable(),
  alternatives: z.array(z.string()),
  language: z.string().nullable(),
  category: z.string().nullable(),
  /** Null for a file on a CDN that is no longer set. */
  audioUrl: z.string().nullable(),
  durationSeconds: z.number().nullable(),
  createdAt: z.int(),
  updatedAt: z.int(),
});

export function toTrack(row: TrackRow, origins: Origins): z.infer<typeof Track> {
  const { location, sounds: _sounds, shuffle: _shuffle, ...shown } = row;
  return { ...shown, audioUrl: urlOf(location, origins) };
}
