import type { DatabaseFile, StatementResult } from "./database-file.ts";
import type { Condition, Statement, Step, StreamRequest } from "./hrana-messages.ts";

interface Failure {
  message: string;
  code: string;
}

interface BatchResult {
  step_results: (StatementResult | null)[];
  step_errors: (Failure | null)[];
}

type StreamResult =
  | { type: "ok"; response: { type: string; result?: StatementResult | BatchResult } }
  | { type: "error"; error: Failure };

/** Runs a pipeline from start to end without yielding, so no two streams ever interleave. */
export function runPipeline(file: DatabaseFile, requests: StreamRequest[]): StreamResult[] {
  const storedSql = new Map<number | null | undefined, string>();

  function execute(statement: Statement): StatementResult {
    const sql = statement.sql ?? storedSql.get(statement.sql_id);
    if (sql === undefined) {
      throw new Error("The statement has neither sql nor a stored sql_id");
    }
    return file.execute(sql, statement);
  }

  function serve(request: StreamRequest): StatementResult | BatchResult | undefined {
    switch (request.type) {
      case "execute":
        return execute(request.stmt);
      case "batch":
        return runBatch(request.batch.steps, execute);
      case "store_sql":
        storedSql.set(request.sql_id, request.sql);
        return undefined;
      case "close_sql":
        storedSql.delete(request.sql_id);
        return undefined;
      case "close":
        return undefined;
    }
  }

  const results = requests.map((request): StreamResult => {
    try {
      return { type: "ok", response: { type: request.type, result: serve(request) } };
    } catch (error) {
      return { type: "error", error: toFailure(error) };
    }
  });
  file.endStream();
  return results;
}

function runBatch(steps: Step[], execute: (statement: Statement) => StatementResult): BatchResult {
  const batch: BatchResult = { step_results: [], step_errors: [] };
  for (const { condition, stmt } of steps) {
    let result: StatementResult | null = null;
    let failure: Failure | null = null;
    try {
      result = !condition || holds(condition, batch) ? execute(stmt) : null;
    } catch (error) {
      failure = toFailure(error);
    }
    batch.step_results.push(result);
    batch.step_errors.push(failure);
  }
  return batch;
}

function holds(condition: Condition, batch: BatchResult): boolean {
  switch (condition.type) {
    case "ok":
      return Boolean(batch.step_results[condition.step]);
    case "error":
      return Boolean(batch.step_errors[condition.step]);
    case "not":
      return !holds(condition.cond, batch);
    case "and":
      return condition.conds.every((inner) => holds(inner, batch));
    case "or":
      return condition.conds.some((inner) => holds(inner, batch));
  }
}

/** Like sqld, reports SQLite's primary code: SQLITE_CONSTRAINT, not SQLITE_CONSTRAINT_UNIQUE. */
function toFailure(error: unknown): Failure {
  const extended = error instanceof Error && "code" in error ? String(error.code) : "";
  return {
    message: error instanceof Error ? error.message : String(error),
    code: /^SQLITE_[A-Z]+/.exec(extended)?.[0] ?? "SQLITE_UNKNOWN",
  };
}
