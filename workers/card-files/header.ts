import { ApiError } from "../http/api-error.ts";
import { isBlank, quoted, type Row, type Table, textOf } from "./table.ts";

export const COLUMNS = ["rfidUid", "packCode", "notes", "active"] as const;
/** One of the columns that a card file may have. */
export type Column = (typeof COLUMNS)[number];

const SPELLINGS = new Map<string, Column>([
  ...COLUMNS.map((column): [string, Column] => [column.toLowerCase(), column]),
  ["uid", "rfidUid"],
  ["carduid", "rfidUid"],
  ["note", "notes"],
]);

const MAX_HEADER_LINE = 100;

/** A card file's row of titles, and which column each title names. */
export interface Header {
  table: Table;
  line: number;
  titles: string[];
  /** What each cell of a row holds; undefined under a title that is not ours. */
  columns: (Column | undefined)[];
}

/** The tables that have a header, those that know the most columns first. */
export function findHeaders(tables: Table[]): Header[] {
  const known = (header: Header): number => header.columns.filter(Boolean).length;
  return tables
    .flatMap((table) => headerOf(table) ?? [])
    .sort((first, second) => known(second) - known(first));
}

export function noHeader(): ApiError {
  const where = `in the first ${MAX_HEADER_LINE} lines`;
  return new ApiError(400, `No header row ${where}. Expected the columns ${COLUMNS.join(", ")}`);
}

function headerOf(table: Table): Header | undefined {
  for (const row of table.rows()) {
    if (row.line > MAX_HEADER_LINE) {
      break;
    }
    const columns = columnsOf(row);
    if (columns.includes("rfidUid")) {
      return { table, line: row.line, titles: Array.from(row.cells, textOf), columns };
    }
  }
  return undefined;
}

function columnsOf({ cells }: Row): Header["columns"] {
  return Array.from(cells, (cell) =>
    SPELLINGS.get(
      textOf(cell)
        .toLowerCase()
        .replace(/[^\p{L}\p{N}]/gu, ""),
    ),
  );
}

/** Refuses a column that is there twice, and warns of those that will not be read. */
export function checkHeader({ line, titles, columns }: Header): string[] {
  const twice = columns.find((column, index) => column && columns.indexOf(column) < index);
  if (twice) {
    throw new ApiError(400, `The header on line ${line} has two columns for ${twice}`);
  }
  const ignored = titles.filter((title, index) => !columns[index] && !isBlank(title));
  return ignored.length > 0 ? [`Columns not read: ${ignored.map(quoted).join(", ")}`] : [];
}
