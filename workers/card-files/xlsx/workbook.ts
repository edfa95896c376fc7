import { ApiError } from "../../http/api-error.ts";
import { MAX_COLUMNS, type Row, type Table } from "../table.ts";
import { type Lookups, readCell, stringOf } from "./cell.ts";
import { type Element, elementsNamed } from "./xml.ts";
import { damaged, ZipFile } from "./zip.ts";

interface Sheet extends Table {
  visible: boolean;
}

/** These parts stay in memory. The sheets do not. */
const MAX_STRINGS_BYTES = 20 * 1024 * 1024;
const MAX_INDEX_BYTES = 1024 * 1024;

const WORKBOOK = "xl/workbook.xml";
const BUILT_IN_DATE_FORMAT = /^(?:1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

export function readWorkbook(bytes: Uint8Array): Sheet[] {
  const zip = new ZipFile(bytes);
  if (!zip.has(WORKBOOK)) {
    throw new ApiError(400, "The file is a zip but not an xlsx workbook. Save it as xlsx or CSV");
  }
  const inWorkbook = (name: string): Element[] => [
    ...elementsNamed(name, zip.read(WORKBOOK, MAX_INDEX_BYTES)),
  ];
  const parts = partsOf(zip);
  const pathOf = (type: string): string | undefined =>
    parts.find((part) => part.type === type)?.path;
  const from1904 = /^(?:1|true)$/.test(inWorkbook("workbookPr")[0]?.attributes.date1904 ?? "");
  const lookups: Lookups = {
    strings: readStrings(zip, pathOf("sharedStrings")),
    dateStyles: readDateStyles(zip, pathOf("styles")),
    epoch: from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30),
  };
  return inWorkbook("sheet").map(({ attributes }) => {
    const [, id] = Object.entries(attributes).find(([name]) => name.endsWith(":id")) ?? [];
    const path = parts.find((part) => part.id === id)?.path ?? "";
    return {
      name: attributes.name ?? "",
      visible: (attributes.state ?? "visible") === "visible",
      rows: () => readRows(zip.read(path), lookups),
    };
  });
}

function partsOf(zip: ZipFile): { id?: string; type?: string; path: string }[] {
  const links = zip.read("xl/_rels/workbook.xml.rels", MAX_INDEX_BYTES);
  return Array.from(elementsNamed("Relationship", links), ({ attributes }) => {
    const { Id: id, Type: type, Target: target = "" } = attributes;
    const path = target.startsWith("/") ? target.slice(1) : `xl/${target}`;
    return { id, type: type?.split("/").at(-1), path };
  });
}

function readStrings(zip: ZipFile, path: string | undefined): string[] {
  return path && zip.has(path)
    ? Array.from(elementsNamed("si", zip.read(path, MAX_STRINGS_BYTES)), stringOf)
    : [];
}

function readDateStyles(zip: ZipFile, path: string | undefined): Set<number> {
  if (!path || !zip.has(path)) {
    return new Set();
  }
  const [formats] = elementsNamed("numFmts", zip.read(path));
  const [styles] = elementsNamed("cellXfs", zip.read(path));
  const codes = new Map(
    formats?.children.map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]),
  );
  const isDate = ({ attributes: { numFmtId = "" } }: Element): boolean => {
    const code = codes.get(numFmtId)?.replace(/"[^"]*"|\[[^\]]*\]|\\./g, "");
    return code === undefined ? BUILT_IN_DATE_FORMAT.test(numFmtId) : /[ymdhs]/i.test(code);
  };
  return new Set(styles?.children.flatMap((style, index) => (isDate(style) ? [index] : [])));
}

/** A row or a cell that gives no position follows the one before. */
function* readRows(chunks: Iterable<Uint8Array>, lookups: Lookups): Generator<Row> {
  let line = 0;
  for (const row of elementsNamed("row", chunks)) {
    const next = Number(row.attributes.r ?? line + 1);
    if (!Number.isSafeInteger(next) || next <= line) {
      throw damaged();
    }
    line = next;
    const cells: Row["cells"] = [];
    let column = -1;
    for (const cell of row.children.filter(({ name }) => name === "c")) {
      column = columnOf(cell.attributes.r) ?? column + 1;
      if (column < MAX_COLUMNS) {
        cells[column] = readCell(cell, lookups);
      }
    }
    yield { line, cells };
  }
}

/** From 0, for a reference such as `AB12`. */
function columnOf(reference = ""): number | undefined {
  const [letters] = /^[A-Z]+/.exec(reference) ?? [];
  return letters === undefined
    ? undefined
    : [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}
