const MAX_UNFINISHED = 8;

/** Runs jobs one at a time, in the order asked. A job that finds the queue full is rejected. */
export class SerialQueue {
  #last: Promise<unknown> = Promise.resolve();
  #unfinished = 0;

  run<Result>(job: () => Promise<Result>): Promise<Result> {
    if (this.#unfinished >= MAX_UNFINISHED) {
      return Promise.reject(new RangeError(`${MAX_UNFINISHED} jobs are already waiting`));
    }
    this.#unfinished += 1;
    const result = this.#last.then(job).finally(() => {
      this.#unfinished -= 1;
    });
    this.#last = Promise.allSettled([result]);
    return result;
  }
}
