import { eq, getTableColumns, inArray, sql } from "drizzle-orm";
import * as z from "zod";
import { packQuestions, packs, questions } from "../../../schema/tables/packs.ts";
import { Id } from "../../../schema/values/fields.ts";
import { Created } from "../../http/paging.ts";
import { RFID } from "../../http/paths.ts";
import { type Route, route } from "../../http/route.ts";
import { forgetLookups } from "../lookup/look-up.ts";
import { deleteUnusedRoutes, QUESTION_USES } from "./deletion.ts";
import { hasFlag, hasText, hasValue, MediaUrl, RecordRow, Tag, Title, Words } from "./fields.ts";
import { type Listing, listingRoutes, readOne, recordRoute } from "./listing.ts";

const base = `${RFID}/question`;

const NewQuestion = z.object({
  title: Title,
  promptText: Words.trim().min(1),
  audioUrl: MediaUrl.optional(),
  language: Tag.optional(),
  active: z.boolean().optional(),
});

export const QuestionRow = RecordRow.extend({
  title: z.string(),
  promptText: z.string(),
  audioUrl: z.string().nullable(),
  language: z.string().nullable(),
});

export const questionListing: Listing<z.infer<typeof QuestionRow>> = {
  base,
  name: "Question",
  plural: "questions",
  table: questions,
  row: QuestionRow,
  columns: getTableColumns(questions),
  filters: {
    title: hasText(questions.title),
    language: hasValue(questions.language),
    active: hasFlag(questions.active),
  },
};

const create = route(
  {
    method: "POST",
    path: base,
    summary: "Create a question",
    access: "admin",
    body: NewQuestion,
    reply: Created,
  },
  ({ edge, body }) =>
    edge.database.insert(questions).values(body).returning({ id: questions.id }).get(),
);

const update = route(
  {
    method: "PUT",
    path: base,
    summary: "Change a question; the packs that hold it get a new version",
    access: "admin",
    body: NewQuestion.partial().extend({ id: Id }),
  },
  async ({ edge, body: { id, ...changes } }) => {
    const { database } = edge;
    const before = await readOne(database, questionListing, id);
    const after = { ...before, ...changes };
    if (JSON.stringify(after) === JSON.stringify(before)) {
      return null;
    }
    const holders = database
      .select({ id: packQuestions.packId })
      .from(packQuestions)
      .where(eq(packQuestions.questionId, id));
    await database.batch([
      database.update(questions).set(changes).where(eq(questions.id, id)),
      database.update(packs).set({ version: sql`version + 1` }).where(inArray(packs.id, holders)),
    ]);
    forgetLookups(edge);
    return null;
  },
);

export const questionRoutes: Route[] = [
  ...listingRoutes(questionListing),
  recordRoute(questionListing),
  create,
  update,
  ...deleteUnusedRoutes(questionListing, QUESTION_USES),
];
