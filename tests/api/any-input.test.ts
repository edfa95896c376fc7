import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import * as z from "zod";
import { signatureHeaders } from "../../schema/calls/signing.ts";
import { features } from "../../workers/features.ts";
import { documentOf } from "../../workers/openapi/document.ts";
import { signIn } from "../support/accounts.ts";
import { uploadRelease } from "../support/boot.ts";
import { catalogueOf } from "../support/catalogue.ts";
import { useEdge, WEBHOOK_SECRET } from "../support/edge.ts";
import { newFamily } from "../support/family.ts";
import { requestsFor } from "./arbitraries.ts";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 12);
const edge = useEdge();
const { paths } = documentOf(features);
const removes = ({ method, path }) => method === "DELETE" || /delete|logout|unclaim/.test(path);

/** Those that remove things come last, so that the rest have records to work on. */
const operations = Object.entries(paths)
  .flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, rest]) => ({ method: method.toUpperCase(), path, rest })),
  )
  .sort((one, other) => removes(one) - removes(other));

const succeeded = new Set();
let family = null;
let realValues = [];
const known = (name) => realValues.find(([pattern]) => pattern.test(name))?.[1];

beforeAll(async () => {
  family = await newFamily(edge);
  await signIn(edge, "admin");
  const catalogue = catalogueOf(edge);
  const questionId = await catalogue.question();
  const contentPackId = await catalogue.contentPack({ packCode: "SONGS" });
  await catalogue.questionPack({ packCode: "QUIZ", questionIds: [questionId] });
  await catalogue.pack({ packCode: "BOX" });
  await catalogue.card({ rfidUid: "04A3B2C1", contentPackId });
  await catalogue.series({ startUid: "04A3B2C0", endUid: "04A3B2CF", questionId });
  await uploadRelease(edge, "demo", "2.0.0");
  realValues = [
    [/^mac/, [family.macAddress]],
    [/uid$/i, ["04A3B2C1", "04A3B2C2", "04A3B2C1D00000"]],
    [/^packCode$/, ["SONGS", "QUIZ", "BOX", "NEW", "NEWER"]],
    [/Url$/, ["https://example.com/a.mp3"]],
    [/^email$/, [family.parent.email, "new@example.com"]],
    [/^board$/, ["demo"]],
    [/^timeZone$/, ["Asia/Kolkata"]],
    [/^dateOfBirth$/, ["2020-02-29"]],
  ];
});

/** As someone who is let in: the host, an admin, or on a parent's route either kind of user. */
function send({ method, rest }, { path, body }, asParent) {
  if (rest["x-access"] === "host") {
    const signature = signatureHeaders([WEBHOOK_SECRET], { method, path, body });
    return edge.anyone.send(method, path, body, signature);
  }
  const client = asParent && rest["x-access"] === "user" ? family.parent : edge.admin;
  return client.send(method, path, body);
}

test.each(operations)("no input to $method $path causes a 5xx or a strange reply", async (at) => {
  const { responses } = at.rest;
  const requests = fc.tuple(requestsFor(at.path, at.rest, known), fc.boolean());
  const property = fc.asyncProperty(requests, async ([request, asParent]) => {
    const { status, body } = await send(at, request, asParent);
    expect(status, edge.logs.at(-1)).toBeLessThan(500);
    if (status < 400) {
      succeeded.add(at);
      const schema = responses[status].content?.["application/json"]?.schema ?? {};
      expect(z.fromJSONSchema(schema).safeParse(body).error).toBeUndefined();
    }
  });
  await fc.assert(property, { numRuns: RUNS, endOnFailure: true });
});

test("the inputs got past validation on most routes", () => {
  expect(succeeded.size / operations.length).toBeGreaterThan(0.7);
});
