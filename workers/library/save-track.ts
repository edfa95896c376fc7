import { and, eq } from "drizzle-orm";
import { media, type TrackRow, tracks } from "../../schema/tables/library.ts";
import { MEDIA_PATH } from "../../schema/values/library.ts";
import { ApiError, found } from "../http/api-error.ts";
import type { Database } from "../platform/database.ts";
import { cdnPath, FOLDER_FIELD, type Origins, urlOf } from "./location.ts";
import { soundsOf } from "./search/text/trigrams.ts";
import { languageName } from "./shelf.ts";
import type { NewTrack, TrackChange } from "./track-fields.ts";

type Values = typeof tracks.$inferInsert;

export async function addTrack(
  database: Database,
  track: NewTrack,
  origins: Origins,
): Promise<number> {
  const values = await valuesFor(database, track, origins);
  const [added] = await database.insert(tracks).values(values).returning({ id: tracks.id });
  return found(added, "Track").id;
}

export async function changeTrack(
  database: Database,
  change: TrackChange,
  origins: Origins,
): Promise<void> {
  const itself = eq(tracks.id, change.id);
  const before = found((await database.select().from(tracks).where(itself))[0], "Track");
  const { durationSeconds: _ofTheOldAudio, ...kept } = before;
  const values = await valuesFor(database, { ...kept, ...change }, origins, before);
  await database.update(tracks).set(values).where(itself);
}

async function valuesFor(
  database: Database,
  track: NewTrack,
  origins: Origins,
  before?: TrackRow,
): Promise<Values> {
  const location = locationOf(track, origins, before?.location);
  const [[upload], [twin]] = await database.batch([
    database.select().from(media).where(eq(media.path, location)),
    database
      .select({ id: tracks.id, title: tracks.title })
      .from(tracks)
      .where(and(eq(tracks.location, location), eq(tracks.kind, track.kind))),
  ]);
  if (location.startsWith(MEDIA_PATH) && !upload?.durationSeconds) {
    const fault = upload ? "is an image, not audio" : "has not been uploaded";
    throw new ApiError(400, `audioUrl: that file ${fault}`);
  }
  if (twin && twin.id !== before?.id) {
    throw new ApiError(409, `Track ${twin.id}, "${twin.title}", already has this audio`, {
      data: { id: twin.id },
    });
  }
  const known = location === before?.location ? before.durationSeconds : null;
  const { durationSeconds = known } = track;
  return { ...toRow(track, location), durationSeconds: upload?.durationSeconds ?? durationSeconds };
}

export function toRow(track: NewTrack, location: string): Values {
  const { kind, title, romanized = null, alternatives = [], language, category } = track;
  return {
    kind,
    title,
    romanized,
    alternatives,
    language: language ? languageName(language) : null,
    category,
    location,
    sounds: soundsOf({ title, romanized, alternatives }),
  };
}

function locationOf(track: NewTrack, origins: Origins, current: string | undefined): string {
  const { audioUrl, filename } = track;
  if (filename && !audioUrl) {
    return cdnLocation(track, filename, origins);
  }
  // A client that sends back the absolute URL that it read must not tie the track to this origin.
  if (current && !filename && (!audioUrl || audioUrl === urlOf(current, origins))) {
    return current;
  }
  if (!audioUrl || filename) {
    throw new ApiError(400, "Give either audioUrl or filename");
  }
  if (audioUrl.startsWith(origins.edge + MEDIA_PATH)) {
    return audioUrl.slice(origins.edge.length);
  }
  return audioUrl.startsWith("/") ? audioUrl : new URL(audioUrl).href;
}

function cdnLocation(track: NewTrack, filename: string, origins: Origins): string {
  const field = FOLDER_FIELD[track.kind];
  const folder = track[field];
  if (!folder) {
    throw new ApiError(400, `${field}: needed with filename, as it names the file's folder`);
  }
  if (!origins.cdn) {
    throw new ApiError(400, "filename: set CLOUDFRONT_DOMAIN or S3_BASE_URL first");
  }
  return cdnPath(track.kind, folder, filename);
}
