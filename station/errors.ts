const CAUSES = {
  refused: "the card refused",
  silent: "the card was lifted too soon",
  garbled: "the card's answer was damaged; hold it still and flat",
  unsupported: "this reader cannot pass on the command",
};

/** The station cannot go on until the operator mends something. The message says what. */
export class StationError extends Error {}

/** One tap went wrong. The station says so, and waits for the next. */
export class CardError extends Error {
  readonly kind: keyof typeof CAUSES;

  constructor(kind: keyof typeof CAUSES, message: string = CAUSES[kind]) {
    super(message);
    this.kind = kind;
  }
}

/** Undefined if the work fails in one of the given ways. */
export async function unless<Result>(
  kinds: CardError["kind"][],
  work: Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof CardError && kinds.includes(error.kind)) {
      return undefined;
    }
    throw error;
  }
}

export function ofLength(length: number, answer: Buffer): Buffer {
  if (answer.length !== length) {
    throw new CardError("garbled");
  }
  return answer;
}

/** The first line of what went wrong. */
export function reasonOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split("\n")[0] ?? "";
}
