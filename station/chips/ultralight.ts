import { bytes, toHex } from "../bytes.ts";
import { ofLength, unless } from "../errors.ts";
import type { UltralightPort } from "../readers/reader.ts";
import type { CardKeys } from "../settings.ts";
import type { Chip } from "./chip.ts";
import { LAST_COMMON_PAGE, type Lock, Pages } from "./pages.ts";
import { authenticateUltralightC, REQUEST_CHALLENGE } from "./ultralight-c.ts";

const GET_VERSION = bytes(0x60);
const READ_SIGNATURE = bytes(0x3c, 0x00);
const SEND_PASSWORD = 0x1b;

interface Model {
  name: string;
  lastUserPage: number;
  isSigned?: boolean;
  lock?: Lock;
}

/** By the version's bytes, apart from the subtype. */
const SIGNED_MODELS: [version: RegExp, name: string, lastUserPage: number][] = [
  [/^000403..01000B03$/, "MIFARE Ultralight EV1 (48 bytes)", 0x0f],
  [/^000403..01000E03$/, "MIFARE Ultralight EV1 (128 bytes)", 0x23],
  [/^000404..01000F03$/, "NTAG213", 0x27],
  [/^000404..01001103$/, "NTAG215", 0x81],
  [/^000404..01001303$/, "NTAG216", 0xe1],
];

export async function identifyUltralight(port: UltralightPort, keys: CardKeys): Promise<Chip> {
  const model = (await unless(["unsupported"], findModel(port, keys))) ?? {
    name: "Ultralight or NTAG (this reader cannot ask which)",
    lastUserPage: LAST_COMMON_PAGE,
  };
  const signature = model.isSigned && (await unless(["refused"], port.exchange(READ_SIGNATURE)));
  const pages = new Pages(port, model.lock);
  return {
    name: model.name,
    signature: signature ? ofLength(32, signature) : undefined,
    labelArea: pages,
    describeMemory: () => pages.describe(model.lastUserPage),
  };
}

async function findModel(port: UltralightPort, keys: CardKeys): Promise<Model> {
  const answer = await unless(["refused"], port.exchange(GET_VERSION));
  if (answer === undefined) {
    return findEarlyModel(port, keys);
  }
  const version = toHex(ofLength(8, answer));
  const known = SIGNED_MODELS.find(([pattern]) => pattern.test(version));
  const password = keys.NTAG_PASSWORD;
  return {
    name: known?.[1] ?? `Ultralight or NTAG (version ${version})`,
    lastUserPage: known?.[2] ?? LAST_COMMON_PAGE,
    isSigned: known !== undefined,
    lock: {
      setting: "NTAG_PASSWORD",
      open: password && (() => port.exchange(bytes(SEND_PASSWORD, password))),
    },
  };
}

/** Of the two that have no version, only the Ultralight C offers a challenge. */
async function findEarlyModel(port: UltralightPort, keys: CardKeys): Promise<Model> {
  if (!(await unless(["refused"], port.exchange(REQUEST_CHALLENGE)))) {
    return { name: "MIFARE Ultralight", lastUserPage: LAST_COMMON_PAGE };
  }
  await port.restart();
  const open = (): Promise<void> => authenticateUltralightC(port, keys.ULTRALIGHT_C_KEY);
  return {
    name: "MIFARE Ultralight C",
    lastUserPage: 0x27,
    lock: { setting: "ULTRALIGHT_C_KEY", open },
  };
}
