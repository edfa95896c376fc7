import type { CardUid } from "../../../schema/values/card-uid.ts";

interface Range {
  startUid: CardUid;
  endUid: CardUid;
}

interface Mapping extends Range {
  questionId?: number | null;
  contentPackId?: number | null;
}

/** Hex of one length sorts as its number does. */
export function covers({ startUid, endUid }: Range, uid: CardUid): boolean {
  return uid.length === startUid.length && startUid <= uid && uid <= endUid;
}

export function sharedPrefix({ startUid, endUid }: Range): string {
  const difference = [...startUid].findIndex((digit, index) => digit !== endUid[index]);
  return difference === -1 ? startUid : startUid.slice(0, difference);
}

export function faultInSeries(mapping: Mapping): string | undefined {
  const { startUid, endUid, questionId, contentPackId } = mapping;
  if (startUid.length !== endUid.length) {
    const lengths = `${startUid.length / 2} and ${endUid.length / 2} bytes`;
    return `startUid and endUid must be of one length, but have ${lengths}`;
  }
  if (startUid > endUid) {
    return `startUid ${startUid} comes after endUid ${endUid}`;
  }
  if (Boolean(questionId) === Boolean(contentPackId)) {
    return "A series needs either questionId or contentPackId, and not both";
  }
  return undefined;
}
