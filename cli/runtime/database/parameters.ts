import { decodeValue, type SqlValue, type Statement } from "./hrana-messages.ts";

/** The native driver aborts its process on two kinds of parameter, so neither may reach it. */

const QUOTED_OR_COMMENT = /'[^']*'?|"[^"]*"?|`[^`]*`?|\[[^\]]*\]?|--[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/g;
const READS_JSON = /json|->/i;
const MAY_ESCAPE_SURROGATE = /\\u[dD][89a-fA-F]/;
/** A pair of surrogates, a lone one (captured), or any other escape. */
const JSON_ESCAPE = /\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|(\\u[dD][89a-fA-F]\w\w)|\\./g;

export function parametersOf(
  sql: string,
  { args, named_args }: Statement,
): SqlValue[] | Record<string, SqlValue> {
  if (named_args.length === 0) {
    return args.map((value) => wellFormedFor(sql, decodeValue(value)));
  }
  // The driver takes every parameter to have a name.
  if (sql.includes("?") && sql.replace(QUOTED_OR_COMMENT, "").includes("?")) {
    throw new Error("A statement with named arguments cannot also use ?");
  }
  const named = named_args.map(({ name, value }) => [
    name.replace(/^[:@$]/, ""),
    wellFormedFor(sql, decodeValue(value)),
  ]);
  return Object.fromEntries(named);
}

/**
 * SQLite turns JSON's escape for half an emoji into bytes that are not UTF-8, which the driver
 * cannot read back. It becomes U+FFFD, as half an emoji in plain text does.
 */
function wellFormedFor(sql: string, value: SqlValue): SqlValue {
  return typeof value === "string" && MAY_ESCAPE_SURROGATE.test(value) && READS_JSON.test(sql)
    ? value.replace(JSON_ESCAPE, (written, lone) => (lone ? "\\ufffd" : written))
    : value;
}
