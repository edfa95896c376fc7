import { type CardUid, describeUidFault, type UidReading } from "../../schema/values/card-uid.ts";
import { ApiError } from "../http/api-error.ts";

export function badUid(text: string, fault: string): ApiError {
  return new ApiError(400, `rfidUid: ${describeUidFault(text, fault)}`);
}

/** The UID that was read from `text`, or a 400 that says why there is none. */
export function requireUid(text: string, { uid, fault }: UidReading): CardUid {
  if (uid === undefined) {
    throw badUid(text, fault);
  }
  return uid;
}
