import { type ImportFault, MAX_IMPORT_ROWS } from "../../schema/values/card-import.ts";
import type { CardUid, UidFormat } from "../../schema/values/card-uid.ts";
import { ApiError } from "../http/api-error.ts";
import { type CardRow, readCardRow } from "./card-row.ts";
import type { Header } from "./header.ts";
import { isBlank, type Row } from "./table.ts";

/** A workbook may use one long string in every row, so the size of the file is no bound. */
const MAX_TEXT = 5_000_000;
const MAX_LISTED_FAULTS = 1000;

/** The cards of a file, gathered row by row, and all that is wrong with them. */
export class CardList {
  readonly cards = new Map<CardUid, CardRow>();
  /** Not counting empty ones. */
  rows = 0;
  repeats = 0;
  readonly #header: Header;
  readonly #format: UidFormat | undefined;
  #faults: ImportFault[] = [];
  #faultCount = 0;
  #text = 0;

  constructor(header: Header, format: UidFormat | undefined) {
    this.#header = header;
    this.#format = format;
  }

  add(row: Row): void {
    if (row.line <= this.#header.line || (row.cells.every(isBlank) && !row.fault)) {
      return;
    }
    if (++this.rows > MAX_IMPORT_ROWS) {
      throw new ApiError(413, `The file has more than ${MAX_IMPORT_ROWS} rows. Split it`);
    }
    const card = readCardRow(row, this.#header, this.#format);
    if (typeof card === "string") {
      this.fault(row.line, card);
      return;
    }
    this.#text += (card.notes?.length ?? 0) + (card.packCode?.length ?? 0);
    if (this.#text > MAX_TEXT) {
      throw new ApiError(413, `The notes and codes pass ${MAX_TEXT} characters. Split the file`);
    }
    const earlier = this.cards.get(card.uid);
    if (!earlier) {
      this.cards.set(card.uid, card);
    } else if (saysTheSame(earlier, card)) {
      this.repeats++;
    } else {
      this.fault(row.line, `rfidUid ${card.uid} is on line ${earlier.line} with other values`);
    }
  }

  fault(line: number, cause: string): void {
    this.#faultCount++;
    this.#faults.push({ line, cause });
    if (this.#faults.length >= 2 * MAX_LISTED_FAULTS) {
      this.#faults = this.#firstFaults();
    }
  }

  refuseIfFaulty(): void {
    const faults = this.#firstFaults();
    const [first] = faults;
    const faultCount = this.#faultCount;
    if (first) {
      const count = faultCount === 1 ? "1 row has a fault" : `${faultCount} rows have faults`;
      const message = `Nothing was imported: ${count}. Line ${first.line}: ${first.cause}`;
      throw new ApiError(400, message, { data: { faultCount, faults } });
    }
  }

  #firstFaults(): ImportFault[] {
    return this.#faults.sort((one, other) => one.line - other.line).slice(0, MAX_LISTED_FAULTS);
  }
}

function saysTheSame(one: CardRow, other: CardRow): boolean {
  return (
    one.packCode?.toLowerCase() === other.packCode?.toLowerCase() &&
    one.notes === other.notes &&
    one.active === other.active
  );
}
