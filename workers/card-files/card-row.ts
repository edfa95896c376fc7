import {
  type CardUid,
  describeUidFault,
  readUidToEnrol,
  type UidFormat,
} from "../../schema/values/card-uid.ts";
import { Notes } from "../cards/catalogue/fields.ts";
import { unguard } from "./guard.ts";
import type { Column, Header } from "./header.ts";
import { type Cell, isBlank, quoted, type Row, textOf } from "./table.ts";

/** A null leaves a card's field as it is. */
export interface CardRow {
  line: number;
  uid: CardUid;
  packCode: string | null;
  notes: string | null;
  active: boolean | null;
}

const YES = ["true", "yes", "y", "1", "on", "active"];
const NO = ["false", "no", "n", "0", "off", "inactive"];

/** A spreadsheet keeps 15 digits, and writes zeros for the rest. */
const EXACT_NUMBER = /^\d{1,15}$/;
/** Any other length has lost leading zeros, and `123456E2` would have become a number in 00. */
const INTACT_HEX_NUMBER = /^(?!.*00$)(?:\d{8}|\d{14})$/;

/** The card that a row describes, or what is wrong with the row. */
export function readCardRow(row: Row, header: Header, format?: UidFormat): CardRow | string {
  const cell = (column: Column): Cell | undefined => row.cells[header.columns.indexOf(column)];
  const text = (column: Column): string => unguard(unwrapped(textOf(cell(column)).trim())).trim();
  // An East Asian keyboard types full-width letters. In notes they are the writer's choice.
  const code = (column: Column): string => text(column).normalize("NFKC");

  const fault = row.fault ?? shapeFault(row, header) ?? numberFault(cell("rfidUid"), format);
  if (fault) {
    return fault;
  }
  const written = code("rfidUid").replace(/^'/, "");
  const reading = readUidToEnrol(written, format);
  if (reading.uid === undefined) {
    return `rfidUid ${describeUidFault(written, reading.fault)}`;
  }
  const notes = header.columns.includes("notes") ? text("notes") : null;
  const [notesIssue] = Notes.safeParse(notes).error?.issues ?? [];
  if (notesIssue) {
    return `notes: ${notesIssue.message}`;
  }
  const flag = code("active").toLowerCase();
  if (flag && !YES.includes(flag) && !NO.includes(flag)) {
    return `active ${quoted(text("active"))} is not true, false, yes, no, 1 or 0`;
  }
  const packCode = code("packCode") || null;
  const active = flag ? YES.includes(flag) : null;
  return { line: row.line, uid: reading.uid, packCode, notes, active };
}

/** `="0123"` is how other programs keep Excel from reading a number. */
function unwrapped(text: string): string {
  return /^="([^"]*)"$/.exec(text)?.[1] ?? text;
}

function shapeFault({ cells }: Row, { columns }: Header): string | undefined {
  for (const [index, cell] of cells.entries()) {
    if (index >= columns.length && !isBlank(cell)) {
      const advice = "Give its column a title, or put quotes round text that holds the delimiter";
      return `${quoted(textOf(cell))} is beyond the last column. ${advice}`;
    }
    if (columns[index] && typeof cell === "object" && "fault" in cell) {
      return `${columns[index]} ${cell.fault}`;
    }
  }
  return undefined;
}

/** A UID that a workbook holds as a number is taken only if nothing can have been lost. */
function numberFault(cell: Cell | undefined, format: UidFormat | undefined): string | undefined {
  if (typeof cell !== "object" || "fault" in cell) {
    return undefined;
  }
  if ("date" in cell) {
    return `rfidUid ${cell.date} is stored as a date. Format the column as text and enter it again`;
  }
  const intact = format?.startsWith("decimal") ? EXACT_NUMBER : INTACT_HEX_NUMBER;
  if (format && intact.test(cell.number)) {
    return undefined;
  }
  const declare = format ? "" : ", or declare the UID format";
  return (
    `rfidUid ${cell.number} is stored as a number, so the spreadsheet may have changed its ` +
    `digits. Format the column as text and enter it again${declare}`
  );
}
