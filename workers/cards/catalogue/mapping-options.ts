import { sql } from "drizzle-orm";
import * as z from "zod";
import { RFID } from "../../http/paths.ts";
import { route } from "../../http/route.ts";
import { contentPackListing } from "./content-packs.ts";
import { readAll } from "./listing.ts";
import { plainPackListing } from "./plain-packs.ts";
import { questionPackListing } from "./question-packs.ts";
import { questionListing } from "./questions.ts";

const ACTIVE = sql`active`;

export const mappingOptionsRoute = route(
  {
    method: "GET",
    path: `${RFID}/mapping/options`,
    summary: "Every active question and pack that a card can be mapped to",
    access: "admin",
    reply: z.object({
      questions: z.array(questionListing.row),
      packs: z.array(plainPackListing.row),
      questionPacks: z.array(questionPackListing.row),
      contentPacks: z.array(contentPackListing.row),
    }),
  },
  async ({ edge: { database } }) => {
    const [questions, packs, questionPacks, contentPacks] = await Promise.all([
      readAll(database, questionListing, ACTIVE),
      readAll(database, plainPackListing, ACTIVE),
      readAll(database, questionPackListing, ACTIVE),
      readAll(database, contentPackListing, ACTIVE),
    ]);
    return { questions, packs, questionPacks, contentPacks };
  },
);
