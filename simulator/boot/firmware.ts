import { EspImageError, readEspImage } from "../../schema/values/esp-image.ts";
import { compareVersions } from "../../schema/values/firmware-version.ts";
import type { Dialect } from "../dialects.ts";
import { ToyError } from "../toy-error.ts";
import { toyRequest } from "./http.ts";

const MAX_IMAGE_BYTES = 16 * 1024 * 1024;

export function wantsFirmware(
  dialect: Dialect,
  running: string,
  offer: { version: string; force?: number },
): boolean {
  const order = compareVersions(offer.version, running);
  if (order === undefined) {
    throw new ToyError(`The toy crashed comparing version "${offer.version}" with "${running}".`);
  }
  const skipped = dialect.skipsOwnVersion && offer.version === running;
  return order > 0 || (offer.force === 1 && !skipped);
}

/** The version is the image's own, whatever the offer called it. */
export async function downloadFirmware(
  url: string,
  signal: AbortSignal,
): Promise<{ version: string; bytes: number }> {
  const { status, body } = await toyRequest({ url, maxBytes: MAX_IMAGE_BYTES, signal });
  if (status !== 200) {
    throw new ToyError(`The download answered HTTP ${status}.`);
  }
  const { version } = await readEspImage(body).catch((error: unknown) => {
    throw error instanceof EspImageError ? new ToyError(`${error.message}.`) : error;
  });
  return { version, bytes: body.length };
}
