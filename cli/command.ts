import { getSystemErrorMap } from "node:util";

/** A mistake the user can mend. It is printed as one line, with no stack. */
export class CommandError extends Error {}

/** What each subcommand's module exports. */
export interface Command {
  /** Printed for `--help`. */
  usage: string;
  run(args: string[]): Promise<void>;
}

/** Such as ENOENT or SQLITE_BUSY. Unlike a message, it never quotes what it was given. */
export function errorCode(error: unknown): string | undefined {
  if (!(error instanceof Error)) {
    return undefined;
  }
  return "code" in error && typeof error.code === "string" ? error.code : errorCode(error.cause);
}

/** Says why a file could not be used in the system's own words, such as "permission denied". */
export function fileFault(verb: string, path: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    const [, cause = error.message] = getSystemErrorMap().get(error.errno ?? 0) ?? [];
    throw new CommandError(`Cannot ${verb} ${path}: ${cause}.`);
  };
}
