import { TemplateError } from "./fault.ts";
import { NunjucksParser, tokenize } from "./nunjucks-parser.ts";
import type { Expression, Operator, Statement } from "./syntax.ts";

const MAX_NESTING = 40;
const OPENING_TAGS = ["if", "for", "set", "raw"];
const INNER_TAGS = ["elif", "else", "endif", "endfor", "endset"];
const RAW_END = /\{%(-?)\s*endraw\s*(-?)%\}/;

/** Loosest first, as Jinja2 ranks them. Nunjucks ranks `*` below `//` and `%`, and `~` below `+`. */
const PRECEDENCE: Operator[][] = [["+", "-"], ["~"], ["*", "//", "%"]];

/** Nunjucks' parser, taught where Jinja2's grammar differs from its own. */
class JinjaParser extends NunjucksParser {
  #depth = 0;

  override parseStatement(): Statement | null {
    const tag = this.peekToken();
    if (tag?.type !== "symbol" || ![...OPENING_TAGS, ...INNER_TAGS].includes(tag.value)) {
      this.#refuse(`the tag "${tag?.value ?? ""}" is not allowed; use ${OPENING_TAGS.join(", ")}`);
    }
    try {
      return this.#nested(() => super.parseStatement());
    } catch (error) {
      if (error instanceof Error && /(endif, got|unexpected) end of file/.test(error.message)) {
        this.#refuse(`this "${tag.value}" has no "end${tag.value}"`, tag.lineno);
      }
      throw error;
    }
  }

  /** Nunjucks' own ignores `-`, and searches for the end in quadratic time. */
  override parseRaw(): Statement {
    const { lineno } = this.advanceAfterBlockEnd();
    const rest = this.tokens.currentStr();
    const end = RAW_END.exec(rest) ?? this.#refuse('this "raw" has no "endraw"', lineno);
    const text = end[1] ? rest.slice(0, end.index).trimEnd() : rest.slice(0, end.index);
    const value = this.dropLeadingWhitespace ? text.trimStart() : text;
    this.tokens.forwardN(end.index + end[0].length);
    this.dropLeadingWhitespace = end[2] === "-";
    return { typename: "Output", lineno, children: [{ typename: "TemplateData", lineno, value }] };
  }

  override parseInlineIf(): Expression {
    const body = this.parseOr();
    if (!this.skipSymbol("if")) {
      return body;
    }
    const cond = this.parseOr();
    const else_ = this.skipSymbol("else") ? this.#nested(() => this.parseInlineIf()) : null;
    return { typename: "InlineIf", lineno: body.lineno, cond, body, else_ };
  }

  override parseConcat(rank = 0): Expression {
    const operators = PRECEDENCE[rank];
    if (operators === undefined) {
      return this.parseUnary();
    }
    let left = this.parseConcat(rank + 1);
    for (let operator = this.#take(operators); operator; operator = this.#take(operators)) {
      const right = this.parseConcat(rank + 1);
      left = { typename: "Arithmetic", lineno: left.lineno, operator, left, right };
    }
    if (this.#take(["/", "**"])) {
      this.#refuse("/ and ** are not allowed; divide whole numbers with //");
    }
    return left;
  }

  /** A test binds as tightly as a filter. */
  override parseFilter(operand: Expression): Expression {
    let target = operand;
    for (let mark = this.#take(["|", "is"]); mark; mark = this.#take(["|", "is"])) {
      const negated = mark === "is" && this.skipSymbol("not");
      const token = this.nextToken() ?? this.#refuse(`a name must follow "${mark}"`);
      const { value: name, lineno } = token;
      const args = this.parseSignature(true) ?? { children: [] };
      target = { typename: mark === "is" ? "Test" : "Filter", lineno, name, target, args };
      target = negated ? { typename: "Not", lineno, target } : target;
    }
    return target;
  }

  override parsePrimary(noPostfix?: boolean): Expression {
    const type = this.peekToken()?.type;
    if (type === "float" || type === "regex") {
      this.#refuse("only whole numbers and quoted text can be written as values");
    }
    return this.#nested(() => super.parsePrimary(noPostfix));
  }

  /** Square brackets, which may hold a slice or end in a comma. */
  override parseAggregate(): Expression | null {
    const opening = this.peekToken();
    if (opening?.type !== "left-bracket") {
      return super.parseAggregate() ?? this.#refuse("a value is missing", opening?.lineno);
    }
    this.nextToken();
    const children: Expression[] = [];
    while (!this.skip("right-bracket")) {
      children.push(this.#parseItem(opening.lineno));
      if (this.peekToken()?.type !== "right-bracket") {
        this.expect("comma");
      }
    }
    return { typename: "Array", lineno: opening.lineno, children };
  }

  #parseItem(lineno: number): Expression {
    const bounds: (Expression | null)[] = [];
    do {
      const omitted = ["colon", "right-bracket"].includes(this.peekToken()?.type ?? "");
      bounds.push(omitted ? null : this.parseExpression());
    } while (this.skip("colon"));
    const [first] = bounds;
    return first && bounds.length === 1 ? first : { typename: "Slice", lineno, bounds };
  }

  #take<Mark extends string>(marks: Mark[]): Mark | undefined {
    const token = this.peekToken();
    const mark = marks.find((each) => each === token?.value && token.type !== "string");
    if (mark) {
      this.nextToken();
    }
    return mark;
  }

  #nested<Result>(parse: () => Result): Result {
    if (++this.#depth > MAX_NESTING) {
      this.#refuse(`tags or brackets are nested more than ${MAX_NESTING} deep`);
    }
    const result = parse();
    this.#depth--;
    return result;
  }

  #refuse(cause: string, lineno = this.tokens.lineno): never {
    throw new TemplateError([{ line: lineno + 1, cause }]);
  }
}

/** Throws a TemplateError at the first fault of syntax. */
export function parseTemplate(source: string): Statement {
  // Jinja2 reads every line ending as \n, and drops the last.
  const tokens = tokenize(source.replace(/\r\n?/g, "\n").replace(/\n$/, ""));
  const nextToken = tokens.nextToken.bind(tokens);
  let openedAt = 0;
  tokens.nextToken = () => {
    openedAt = tokens.in_code ? openedAt : tokens.lineno;
    return nextToken();
  };
  try {
    return new JinjaParser(tokens).parseAsRoot();
  } catch (error) {
    if (error instanceof TemplateError) {
      throw error;
    }
    // A tag or comment that runs on to the end is at fault where it opens.
    const lineno = tokens.isFinished() ? openedAt : tokens.lineno;
    throw new TemplateError([{ line: lineno + 1, cause: causeOf(error) }]);
  }
}

function causeOf(error: unknown): string {
  // Nunjucks reads on past the end of a tag that is cut short.
  if (!(error instanceof Error) || error instanceof TypeError) {
    return "a tag or a quote is not closed";
  }
  return error.message
    .replace(/^\w+: /, "")
    .replace("expected variable end", "expected }}")
    .replace("expected block end", "expected %}")
    .replace(/^unknown block tag: (\w+)/, '"$1" does not belong to the tag that is open');
}
