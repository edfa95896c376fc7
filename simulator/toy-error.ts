/** Something that would have stopped a real toy, or a wait that ran out. */
export class ToyError extends Error {}
