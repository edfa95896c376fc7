/** A question for a text model, whose answer is JSON. */
export interface TextRequest {
  instructions: string;
  /** Inputs with their right answers. Only a `small` model is given any. */
  examples?: [input: string, answer: object][];
  input: string;
  /** The JSON Schema of the answer. */
  schema: object;
}

/** A vendor of text completion. */
export interface TextModel {
  /** Whether it must be asked one simple thing at a time, and its answer checked against the input. */
  readonly small?: boolean;
  /** JSON that the caller has yet to check. A failure rejects with a ModelError. */
  answer(request: TextRequest, signal: AbortSignal): Promise<unknown>;
}
