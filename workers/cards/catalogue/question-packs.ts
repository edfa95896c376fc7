import { eq, sql } from "drizzle-orm";
import * as z from "zod";
import { packQuestions, packs } from "../../../schema/tables/packs.ts";
import { Id } from "../../../schema/values/fields.ts";
import { Created } from "../../http/paging.ts";
import { RFID } from "../../http/paths.ts";
import { type Route, route } from "../../http/route.ts";
import { forgetLookups } from "../lookup/look-up.ts";
import { deleteUnusedRoutes, PACK_USES } from "./deletion.ts";
import { hasValue, QuestionIds, Tag } from "./fields.ts";
import { type Listing, listingRoutes, readOne, recordRoute } from "./listing.ts";
import {
  byCodeRoute,
  createPack,
  NewPack,
  PackRow,
  packColumns,
  packFilters,
  updatePack,
} from "./pack-records.ts";
import { questionIdsIn, questionRows } from "./question-lists.ts";
import { checkReferences } from "./references.ts";

const base = `${RFID}/question-pack`;

const NewQuestionPack = NewPack.extend({
  language: Tag.optional(),
  requiresSun: z.boolean().optional(),
  questionIds: QuestionIds,
});

export const QuestionPackRow = PackRow.extend({
  language: z.string().nullable(),
  version: z.int(),
  requiresSun: z.boolean(),
  questionIds: z.array(Id),
});

export const questionPackListing: Listing<z.infer<typeof QuestionPackRow>> = {
  base,
  name: "Question pack",
  plural: "question packs",
  table: packs,
  scope: eq(packs.kind, "question"),
  row: QuestionPackRow,
  columns: {
    ...packColumns,
    language: packs.language,
    version: packs.version,
    requiresSun: packs.requiresSun,
    questionIds: questionIdsIn(sql`pack_questions where pack_id = packs.id`),
  },
  filters: { ...packFilters, language: hasValue(packs.language) },
};

const create = route(
  {
    method: "POST",
    path: base,
    summary: "Create a question pack",
    access: "admin",
    body: NewQuestionPack,
    reply: Created,
  },
  async ({ edge: { database }, body: { questionIds, ...fields } }) => {
    await checkReferences(database, { questionIds });
    return createPack(database, "question", { ...fields, contentType: "prompt_pack" }, (packId) => [
      database.insert(packQuestions).select(questionRows(packId, questionIds)),
    ]);
  },
);

const update = route(
  {
    method: "PUT",
    path: base,
    summary: "Change a question pack; other questions give it a new version",
    access: "admin",
    body: NewQuestionPack.partial().extend({ id: Id }),
  },
  async ({ edge, body: { id, questionIds, ...changes } }) => {
    const { database } = edge;
    const before = await readOne(database, questionPackListing, id);
    await checkReferences(database, { questionIds });
    const listChanges =
      questionIds && questionIds.join() !== before.questionIds.join()
        ? [
            database.delete(packQuestions).where(eq(packQuestions.packId, id)),
            database.insert(packQuestions).select(questionRows(id, questionIds)),
          ]
        : [];
    await updatePack(database, id, changes, listChanges);
    forgetLookups(edge);
    return null;
  },
);

export const questionPackRoutes: Route[] = [
  ...listingRoutes(questionPackListing),
  byCodeRoute(questionPackListing, "admin"),
  recordRoute(questionPackListing),
  create,
  update,
  ...deleteUnusedRoutes(questionPackListing, PACK_USES.question),
];
