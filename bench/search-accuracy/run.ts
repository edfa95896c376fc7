import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { startEdge } from "../../tests/support/edge.ts";
import { addTitles, ask, queriesOf, titles } from "./measure.ts";

const INDEXING_ATTEMPTS = 300;

const { values } = parseArgs({
  options: { set: { type: "string", default: "held-out" }, misses: { type: "boolean" } },
});
const queries = queriesOf(values.set);
if (queries.length === 0) {
  throw new Error("--set must be held-out or tuning");
}
const { HF_ENDPOINT_URL } = process.env;
const modes = HF_ENDPOINT_URL ? ["text", "semantic", "merged"] : ["text"];

async function waitForVectors(admin) {
  for (let attempt = 0; attempt < INDEXING_ATTEMPTS; attempt++) {
    if ((await admin.must("POST", "/toy/admin/search-index/catch-up")).pending === 0) {
      return;
    }
    await sleep(200);
  }
  throw new Error("The titles were not indexed in time");
}

const isRight = (answer) => answer.found === answer.expected;
const hasAnswer = (answer) => answer.expected !== "-";

function report(answersByMode) {
  const tally = (isCounted, passes = isRight) =>
    Object.fromEntries(
      Object.entries(answersByMode).map(([mode, answers]) => {
        const counted = answers.filter(isCounted);
        return [mode, `${counted.filter(passes).length} / ${counted.length}`];
      }),
    );
  const groups = new Set(queries.filter(hasAnswer).map((query) => query.group));
  console.log(`Top-1 on ${queries.length} ${values.set} queries over ${titles.length} titles`);
  console.table({
    ...Object.fromEntries([...groups].map((name) => [name, tally(({ group }) => group === name)])),
    "all with an answer": tally(hasAnswer),
    "of those, a wrong title": tally(
      hasAnswer,
      (answer) => !isRight(answer) && answer.found !== "-",
    ),
    "absent, and nothing found": tally((answer) => !hasAnswer(answer)),
  });
}

const edge = await startEdge(HF_ENDPOINT_URL ? { HF_ENDPOINT_URL } : {});
try {
  await addTitles(edge.admin);
  await waitForVectors(edge.admin);
  const answersByMode = {};
  for (const mode of modes) {
    answersByMode[mode] = await ask(edge.admin, queries, mode);
    if (values.misses) {
      console.log(`Missed by ${mode} search`);
      const misses = answersByMode[mode].filter((answer) => !isRight(answer));
      console.table(misses, ["words", "expected", "found", "score"]);
    }
  }
  report(answersByMode);
} finally {
  await edge.close();
}
if (!HF_ENDPOINT_URL) {
  console.error(
    "SEMANTIC AND MERGED SEARCH WERE NOT MEASURED: set HF_ENDPOINT_URL (docs/performance.md)",
  );
  process.exitCode = 1;
}
