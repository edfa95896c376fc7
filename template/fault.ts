import * as z from "zod";

/** What is wrong with a template, and on which line. */
export const TemplateFault = z.object({ line: z.int(), cause: z.string() });
export type TemplateFault = z.infer<typeof TemplateFault>;

/** A template that cannot be rendered. The message quotes no value, so it is safe to log. */
export class TemplateError extends Error {
  readonly faults: TemplateFault[];

  constructor(faults: TemplateFault[]) {
    super(faults.map(({ line, cause }) => `line ${line}: ${cause}`).join("; "));
    this.faults = faults;
  }
}
