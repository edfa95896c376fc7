const RETRYABLE = {
  /** The host's voice is off. */
  "not-configured": false,
  /** The local models are on their way. */
  loading: false,
  /** They could not be fetched, or do not run. */
  "not-loaded": false,
  "bad-key": false,
  "unknown-model": false,
  /** The service refused something we sent, and would refuse it again. */
  rejected: false,
  quota: false,
  /** Our own limit on how often one toy may connect. */
  "rate-limited": false,
  unavailable: true,
  /** Connected, but no answer came. */
  silent: true,
} as const;

export type ModelFault = keyof typeof RETRYABLE;

/** Its message is safe to log: it holds no key and nothing that was said. */
export class ModelError extends Error {
  readonly fault: ModelFault;
  readonly retryable: boolean;
  /** Of a server's refusal. */
  readonly status: number | undefined;

  constructor(fault: ModelFault, message: string, status?: number) {
    super(message);
    this.status = status;
    this.fault = fault;
    this.retryable = RETRYABLE[fault];
  }
}
