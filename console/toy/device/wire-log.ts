const MAX_ENTRIES = 200;
/** An MQTT client id, and the topic made from it, end in the id that proves who the toy is. */
const SECRET_KEY = /^(token|password|client_id|subscribe_topic)$/;

type Direction = "sent" | "received";
/** Adds a message to the log of what crossed the wire. */
export type WireLogger = (direction: Direction, name: string, body?: unknown) => void;

/** One line in the log of what crossed the wire. */
export interface WireEntry {
  id: number;
  direction: Direction;
  name: string;
  text: string;
  /** How many alike came in a row, as audio frames do. */
  count: number;
}

export function withEntry(
  entries: WireEntry[],
  direction: Direction,
  name: string,
  body?: unknown,
): WireEntry[] {
  const text =
    JSON.stringify(body, (key, value) => (SECRET_KEY.test(key) ? "(hidden)" : value)) ?? "";
  const last = entries.at(-1);
  if (last?.direction === direction && last.name === name && last.text === text) {
    return [...entries.slice(0, -1), { ...last, count: last.count + 1 }];
  }
  const id = (last?.id ?? 0) + 1;
  return [...entries, { id, direction, name, text, count: 1 }].slice(-MAX_ENTRIES);
}
