/** The part of a blob to read. */
export interface ByteRange {
  offset: number;
  length: number;
}

/** A blob, or a range of it, ready to be streamed. */
export interface StoredBlob {
  body: ReadableStream<Uint8Array>;
  /** The size of the whole blob, whatever range was asked for. */
  size: number;
}

/** The part of R2's interface that firmware and audio need. */
export interface BlobStore {
  put(key: string, bytes: Uint8Array): Promise<unknown>;
  get(key: string, options?: { range?: ByteRange }): Promise<StoredBlob | null>;
  head(key: string): Promise<{ size: number } | null>;
  delete(key: string): Promise<void>;
}
