import { constants } from "node:os";

/** One Ctrl-C arrives twice under npm: from the terminal, and passed on by npm. */
const ECHO_MS = 500;

/** Resolves with the first of these signals. A second one ends the process at once. */
export function stopSignal(
  signals: NodeJS.Signals[],
  beforeExit?: () => void,
): Promise<NodeJS.Signals> {
  const first = Promise.withResolvers<NodeJS.Signals>();
  let firstAt: number | undefined;

  function receive(signal: NodeJS.Signals): void {
    firstAt ??= performance.now();
    first.resolve(signal);
    if (performance.now() - firstAt > ECHO_MS) {
      beforeExit?.();
      process.exit(128 + constants.signals[signal]);
    }
  }

  for (const signal of signals) {
    process.on(signal, receive);
  }
  return first.promise;
}
