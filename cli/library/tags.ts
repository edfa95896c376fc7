import { isUtf8 } from "node:buffer";
import { basename } from "node:path";
import { parseBuffer } from "music-metadata";
import { titleOfFile } from "../../schema/values/file-title.ts";

interface Tags {
  title: string;
  romanized: string | undefined;
  alternatives: string[];
  language: string | undefined;
  category: string | undefined;
}

/** What rippers and editors write when they know nothing, or could not encode what they knew. */
const PLACEHOLDER = /^(?:(?:audio ?)?track ?\d*|untitled|unknown|other|und|xxx|zxx|[?\s]*)$/i;

/** A file with no readable tags is named after itself; the edge judges whether it is audio. */
export async function readTags(bytes: Uint8Array, path: string): Promise<Tags> {
  const tags = (await parseBuffer(bytes, {}, { skipCovers: true }).catch(() => undefined))?.common;
  return {
    title: meaningful(tags?.title) ?? titleOfFile(basename(path)),
    romanized: meaningful(tags?.titlesort),
    alternatives: (tags?.subtitle ?? []).flatMap((subtitle) => meaningful(subtitle) ?? []),
    language: meaningful(tags?.language),
    category: meaningful(tags?.genre?.[0]),
  };
}

function meaningful(tag: string | undefined): string | undefined {
  const value = mended(tag ?? "")
    .replace(/[\0\ufeff]/g, "")
    .trim();
  return PLACEHOLDER.test(value) ? undefined : value;
}

/** Many taggers put UTF-8 in a field that is declared to be Latin-1. */
function mended(tag: string): string {
  const bytes = Buffer.from(tag, "latin1");
  return bytes.toString("latin1") === tag && isUtf8(bytes) ? bytes.toString() : tag;
}
