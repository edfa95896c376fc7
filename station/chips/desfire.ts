import { chunks, range, toHex } from "../bytes.ts";
import { ofLength, unless } from "../errors.ts";
import type { ApduPort } from "../readers/reader.ts";
import { type Chip, dumpLine, LABEL_BYTES, type LabelArea } from "./chip.ts";
import { Desfire, DesfireRefusal } from "./desfire-commands.ts";

const LABEL_APPLICATION = 0xc4eec0;
const LABEL_FILE = 1;
const FILES_IN_APPLICATION = 32;

/** By the type and the major version of the hardware. */
const MODELS: Record<string, { name: string; isSigned: boolean; hasApplications: boolean }> = {
  "0101": { name: "MIFARE DESFire EV1", isSigned: false, hasApplications: true },
  "0112": { name: "MIFARE DESFire EV2", isSigned: true, hasApplications: true },
  "0122": { name: "MIFARE DESFire EV2 XL", isSigned: true, hasApplications: true },
  "0133": { name: "MIFARE DESFire EV3", isSigned: true, hasApplications: true },
  "01A0": { name: "MIFARE DUOX", isSigned: false, hasApplications: true },
  "0830": { name: "MIFARE DESFire Light", isSigned: true, hasApplications: false },
  "0430": { name: "NTAG 424 DNA", isSigned: true, hasApplications: false },
};

export async function identifyDesfire(port: ApduPort): Promise<Chip> {
  const card = new Desfire(port);
  const [, type = 0, , major = 0] = (await unless(["refused"], card.version())) ?? [];
  const model = MODELS[toHex(Buffer.of(type, major))];
  const signature = model?.isSigned && (await unless(["refused"], card.signature()));
  return {
    name: model?.name ?? "ISO 14443-4 card or phone",
    signature: signature ? ofLength(56, signature) : undefined,
    labelArea: model?.hasApplications ? labelFile(card) : undefined,
    describeMemory: async () => (model?.hasApplications ? describeApplications(card) : []),
  };
}

function labelFile(card: Desfire): LabelArea {
  async function openApplication(): Promise<boolean> {
    const exists = (await card.listApplications()).includes(LABEL_APPLICATION);
    if (exists) {
      await card.selectApplication(LABEL_APPLICATION);
    }
    return exists;
  }

  async function createApplication(): Promise<void> {
    await card.createApplication(LABEL_APPLICATION);
    await card.selectApplication(LABEL_APPLICATION);
  }

  return {
    place: `file ${LABEL_FILE} of application ${nameOf(LABEL_APPLICATION)}`,
    async read(): Promise<Buffer> {
      const held = (await openApplication()) ? await readIfThere(card, LABEL_FILE) : undefined;
      return held ?? Buffer.alloc(LABEL_BYTES);
    },
    /** Each step is taken only if it is missing, so a card that was lifted halfway is finished. */
    async write(label: Buffer): Promise<void> {
      if (!(await openApplication())) {
        await createApplication();
      }
      const held = await readIfThere(card, LABEL_FILE);
      if (held && held.length !== label.length) {
        await card.deleteApplication(LABEL_APPLICATION);
        await createApplication();
      }
      if (held?.length !== label.length) {
        await card.createFile(LABEL_FILE, label.length);
      }
      await card.writeFile(LABEL_FILE, label);
    },
  };
}

async function readIfThere(card: Desfire, file: number): Promise<Buffer | undefined> {
  try {
    return await card.readFile(file);
  } catch (error) {
    if (error instanceof DesfireRefusal && error.isMissingFile) {
      return undefined;
    }
    throw error;
  }
}

async function describeApplications(card: Desfire): Promise<string[]> {
  const ids = await unless(["refused"], card.listApplications());
  const lines = [ids ? `Applications: ${ids.length}` : "Listing its applications needs a key"];
  for (const id of ids ?? []) {
    lines.push(`Application ${nameOf(id)}`);
    await card.selectApplication(id);
    for (const file of range(0, FILES_IN_APPLICATION)) {
      const described = await unless(["refused"], describeFile(card, file));
      lines.push(...(described ?? [`File ${file}: not readable without a key`]));
    }
  }
  return lines;
}

async function describeFile(card: Desfire, file: number): Promise<string[]> {
  const data = await readIfThere(card, file);
  return data
    ? [`File ${file}`, ...chunks(data, 16).map((row, index) => dumpLine(16 * index, row))]
    : [];
}

function nameOf(application: number): string {
  return application.toString(16).toUpperCase().padStart(6, "0");
}
