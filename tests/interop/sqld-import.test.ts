import { expect, test, vi } from "vitest";
import {
  CARD_EXPORT_PATH,
  CARD_IMPORT_PATH,
  MAX_IMPORT_ROWS,
} from "../../schema/values/card-import.ts";
import { catalogueOf } from "../support/catalogue.ts";
import { useEdge } from "../support/edge.ts";

vi.stubEnv("TEST_DATABASE", "sqld");
const edge = useEdge();

test("the largest import fits in one request to sqld, and exports again", async () => {
  await catalogueOf(edge).contentPack({ packCode: "SONGS" });
  const rows = Array.from({ length: MAX_IMPORT_ROWS }, (_, row) => {
    const uid = `04AB${row.toString(16).padStart(10, "0")}`;
    return `${uid},SONGS,${`Card ${row} `.padEnd(45, "x")},yes\n`;
  });
  const file = `rfidUid,packCode,notes,active\n${rows.join("")}`;
  const { created } = await edge.admin.must("POST", CARD_IMPORT_PATH, file);
  const exported = (await edge.admin.get(CARD_EXPORT_PATH)).body.trim().split("\n");
  expect([created, exported.length - 1]).toEqual([MAX_IMPORT_ROWS, MAX_IMPORT_ROWS]);
}, 300_000);
