import { ToyError } from "./toy-error.ts";

/** Callers who wait for something to become true of a toy. */
export class ConditionWaiter {
  readonly #checks = new Set<() => void>();
  readonly #describeToy: () => string;

  constructor(describeToy: () => string) {
    this.#describeToy = describeToy;
  }

  /** Resolves with the probe's first truthy result, and rejects with whatever it throws. */
  until<Value>(
    what: string,
    probe: () => Value | undefined | false,
    timeoutMs: number,
  ): Promise<Value> {
    const { promise, resolve, reject } = Promise.withResolvers<Value>();
    const finish = (): void => {
      clearTimeout(timer);
      this.#checks.delete(check);
    };
    const fail = (error: unknown): void => {
      finish();
      reject(error);
    };
    const check = (): void => {
      try {
        const value = probe();
        if (value) {
          finish();
          resolve(value);
        }
      } catch (error) {
        fail(error);
      }
    };
    const timer = setTimeout(() => {
      const waited = `The toy waited ${timeoutMs / 1000} s for ${what}`;
      fail(new ToyError(`${waited}. ${this.#describeToy()}`));
    }, timeoutMs);
    this.#checks.add(check);
    check();
    return promise;
  }

  recheck(): void {
    for (const check of this.#checks) {
      check();
    }
  }
}
