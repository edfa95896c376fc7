/** Text, or what a workbook stored as something else. */
export type Cell = string | { number: string } | { date: string } | { fault: string };

/** One row of a CSV file or a sheet. */
export interface Row {
  /** As an editor or a spreadsheet numbers it. */
  line: number;
  /** Empty cells may be missing. */
  cells: (Cell | undefined)[];
  /** Set when it is unclear where the cells end. */
  fault?: string;
}

/** One way to read a file: a sheet of a workbook, or text split at one delimiter. */
export interface Table {
  name: string;
  /** From the top each time, and only as far as the caller goes. */
  rows(): Iterable<Row>;
}

export const MAX_COLUMNS = 256;

export function textOf(cell: Cell | undefined): string {
  if (typeof cell !== "object") {
    return cell ?? "";
  }
  return Object.values(cell).join();
}

export function isBlank(cell: Cell | undefined): boolean {
  return textOf(cell).trim() === "";
}

/** A user's text, short enough for a message and safe to print on a terminal. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text);
}
