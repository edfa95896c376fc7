import { Budget, LimitExceeded } from "./budget.ts";
import { TemplateError, type TemplateFault } from "./fault.ts";
import { parseTemplate } from "./parse.ts";
import { SAMPLE_FACTS } from "./sample-facts.ts";
import { type Place, Scope } from "./scope.ts";
import { compileStatement, LOOP_FIELDS, type Render } from "./statement.ts";
import { type PromptFacts, RECORD_FIELDS, variablesFor } from "./variables.ts";

export const MAX_TEMPLATE_LENGTH = 32_000;
const MAX_FAULTS = 20;

/** Nunjucks trims a run of whitespace in quadratic time. */
const MAX_BLANK_RUN = 500;

/**
 * Checks a template, then renders it by walking its tree. No code is generated, so there is
 * nothing for a template to escape into. Throws a TemplateError.
 */
export function renderTemplate(source: string, facts: PromptFacts): string {
  const variables = variablesFor(facts);
  const render = compile(source, new Set(variables.keys()));
  const budget = new Budget();
  try {
    return render(new Scope(budget, variables));
  } catch (error) {
    throw error instanceof LimitExceeded
      ? new TemplateError([{ line: budget.line, cause: error.message }])
      : error;
  }
}

/** A template's faults; none for a good one. Trial renderings find one that is too costly. */
export function checkTemplate(source: string): TemplateFault[] {
  try {
    renderTemplate(source, SAMPLE_FACTS);
    renderTemplate(source, { child: null, timeZone: "UTC", now: SAMPLE_FACTS.now });
    return [];
  } catch (error) {
    if (error instanceof TemplateError) {
      return error.faults;
    }
    throw error;
  }
}

function compile(source: string, names: Set<string>): Render {
  if (source.length > MAX_TEMPLATE_LENGTH) {
    const cause = `the template is longer than ${MAX_TEMPLATE_LENGTH} characters`;
    throw new TemplateError([{ line: 1, cause }]);
  }
  const blank = [...source.matchAll(/\s+/g)].find(([run]) => run.length > MAX_BLANK_RUN);
  if (blank) {
    const line = source.slice(0, blank.index).split("\n").length;
    throw new TemplateError([{ line, cause: `more than ${MAX_BLANK_RUN} blanks in a row` }]);
  }
  const fields = new Set([...RECORD_FIELDS, ...LOOP_FIELDS]);
  const place: Place = { names, fields, faults: [], depth: 0 };
  const render = compileStatement(parseTemplate(source), place);
  if (place.faults.length > 0) {
    throw new TemplateError(place.faults.slice(0, MAX_FAULTS));
  }
  return render;
}
