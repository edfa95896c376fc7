import nunjucks from "nunjucks";
import type { Arguments, Expression, Statement } from "./syntax.ts";

interface Token {
  type: string;
  value: string;
  lineno: number;
}

interface Tokenizer {
  lineno: number;
  /** Whether it is inside a tag. */
  in_code: boolean;
  isFinished(): boolean;
  currentStr(): string;
  forwardN(count: number): void;
  nextToken(): Token | null;
}

/** The part of nunjucks' parser that is built on here; its published types leave the parser out. */
declare class Parser {
  constructor(tokens: Tokenizer);
  tokens: Tokenizer;
  dropLeadingWhitespace: boolean;
  peekToken(): Token | null;
  nextToken(): Token | null;
  expect(type: string): Token;
  skip(type: string): boolean;
  skipSymbol(name: string): boolean;
  parseAsRoot(): Statement;
  parseStatement(): Statement | null;
  parseRaw(): Statement;
  advanceAfterBlockEnd(): Token;
  parseExpression(): Expression;
  parseInlineIf(): Expression;
  parseOr(): Expression;
  parseConcat(): Expression;
  parseUnary(): Expression;
  parseFilter(target: Expression): Expression;
  parsePrimary(noPostfix?: boolean): Expression;
  parseAggregate(): Expression | null;
  parseSignature(tolerant: true): Arguments | null;
}

const internals = nunjucks as unknown as {
  parser: { Parser: typeof Parser };
  lexer: { lex(source: string): Tokenizer };
};

export const NunjucksParser = internals.parser.Parser;
export const tokenize = internals.lexer.lex;
