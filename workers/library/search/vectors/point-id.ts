/** A UUID of our own pattern, since a collection's integer ids may already be taken. */
const PREFIX = "c4ee1c00-0000-8000-8000-";

export function pointIdOf(rowId: number): string {
  return PREFIX + rowId.toString(16).padStart(12, "0");
}

/** Undefined for a point that something else wrote. */
export function rowIdOf(pointId: string): number | undefined {
  return pointId.startsWith(PREFIX) ? Number.parseInt(pointId.slice(PREFIX.length), 16) : undefined;
}
