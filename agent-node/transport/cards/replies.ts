import type { CardAnswer } from "../../../schema/values/card-answer.ts";
import { RECORDED_TYPES } from "../../../schema/values/content-types.ts";
import type { Reply } from "../connection.ts";

export function isRecorded(card: CardAnswer): boolean {
  return RECORDED_TYPES.some((type) => type === card.contentType);
}

/** The manifest of a recorded pack. `uid` is echoed as the toy spelt it. */
export function cardContent(uid: string, card: CardAnswer): Reply {
  return {
    type: "card_content",
    rfid_uid: uid,
    skill_id: folderName(card),
    skill_name: card.packName ?? card.title,
    version: card.version,
    audio: files(card, "audioUrl"),
    images: files(card, "imageUrl"),
  };
}

/** The manifest as older toys ask for it. */
export function downloadResponse(
  uid: string,
  card: CardAnswer | "unknown" | "failed",
  currentVersion: number | undefined,
): Reply {
  const reply = { type: "download_response", rfid_uid: uid };
  if (card === "failed") {
    return { ...reply, status: "error" };
  }
  if (card === "unknown" || !isRecorded(card)) {
    return { ...reply, status: "not_found" };
  }
  const pack = { ...reply, pack_code: folderName(card), version: card.version };
  if (currentVersion === card.version) {
    return { ...pack, status: "up_to_date" };
  }
  return {
    ...pack,
    status: "download_required",
    pack_name: card.packName ?? card.title,
    total_items: card.items.length,
    files: Object.fromEntries([
      ...files(card, "audioUrl").map(({ index, url }) => [`audio_${index}`, url]),
      ...files(card, "imageUrl").map(({ index, url }) => [`image_${index}`, url]),
    ]),
  };
}

/** The toy makes a folder of this name on its SD card. */
function folderName(card: CardAnswer): string {
  return (card.packCode ?? card.rfidUid).replace(/[^\w-]/g, "_");
}

function files(card: CardAnswer, field: "audioUrl" | "imageUrl"): { index: number; url: string }[] {
  return card.items.flatMap((item) => {
    // Parsing percent-encodes what needs it, and leaves alone what is already encoded.
    const url = URL.parse(item[field] ?? "");
    return url ? [{ index: item.sequence, url: url.href }] : [];
  });
}
