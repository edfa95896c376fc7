import type { PlayableTrack } from "../../schema/calls/library.ts";
import type { TrackRow } from "../../schema/tables/library.ts";
import type { TrackKind } from "../../schema/values/library.ts";
import type { Edge } from "../platform/edge.ts";

/** The origins that a stored location may be relative to. */
export interface Origins {
  edge: string;
  cdn: string | undefined;
}

/** `from` is a request, or the origin that a signed call came to. */
export function originsOf(edge: Edge, from: Request | string): Origins {
  const domain = edge.settings.CLOUDFRONT_DOMAIN?.replace(/^https?:\/\/|\/+$/g, "");
  return {
    edge: typeof from === "string" ? from : edge.originFor(from),
    cdn: domain ? `https://${domain}` : edge.settings.S3_BASE_URL,
  };
}

/** The field that names a file's folder on the CDN. */
export const FOLDER_FIELD = { music: "language", story: "category" } as const;

export function cdnPath(kind: TrackKind, folder: string, filename: string): string {
  return `${kind === "music" ? "music" : "stories"}/${folder}/${filename}`;
}

/** Undefined unless the location is a path on the CDN. */
export function filenameOf(location: string): string | undefined {
  return /^(?:music|stories)\/[^/]*\/(.*)$/s.exec(location)?.[1];
}

/** Null for a path on a CDN that is no longer set. */
export function urlOf(location: string, origins: Origins): string | null {
  if (location.startsWith("/")) {
    return origins.edge + location;
  }
  if (/^https?:/i.test(location)) {
    return location;
  }
  const encoded = location.toWellFormed().split("/").map(encodeURIComponent).join("/");
  return origins.cdn ? `${origins.cdn}/${encoded}` : null;
}

/** A list of one, or of none when the track has no URL. */
export function playable(track: TrackRow, origins: Origins): PlayableTrack[] {
  const { id, kind, title, durationSeconds } = track;
  const url = urlOf(track.location, origins);
  return url ? [{ id, kind, title, url, durationSeconds }] : [];
}
