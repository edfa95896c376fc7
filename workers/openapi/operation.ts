import * as z from "zod";
import { DEFAULT_BODY_LIMIT } from "../http/body.ts";
import type { Access } from "../http/caller.ts";
import type { Route } from "../http/route.ts";
import type { JsonSchema, Schemas } from "./schemas.ts";

/** The schema of a body, for each media type. */
export type Content = Record<string, { schema?: JsonSchema }>;

interface Parameter {
  name: string;
  in: "path" | "query" | "header";
  required: boolean;
  description?: string;
  schema: JsonSchema;
}

interface Reply {
  description: string;
  content?: Content;
}

/** One route as OpenAPI describes it. */
export interface Operation {
  operationId: string;
  tags: string[];
  summary: string;
  description: string;
  "x-access": Access;
  security: Record<string, []>[];
  parameters: Parameter[];
  requestBody?: { description: string; required: boolean; content: Content };
  responses: Record<string, Reply>;
}

const PARAMETER = /:(\w+)(?:\{[^/]*\})?/g;
const LOGIN: Operation["security"] = [{ bearer: [] }, { cookie: [] }];
const SIGNED: Operation["security"] = [{ signature: [] }];

const ACCESS: Record<Access, Pick<Operation, "description" | "security">> = {
  public: { description: "Open to anyone.", security: [] },
  user: { description: "For admins, and for parents on their own records.", security: LOGIN },
  admin: { description: "For admins.", security: LOGIN },
  host: { description: "For the host, signed.", security: SIGNED },
  "host-or-admin": {
    description: "For admins, and for the host, signed.",
    security: [...LOGIN, ...SIGNED],
  },
};

export function templateOf(path: string): string {
  return path.replace(PARAMETER, "{$1}");
}

export function operationOf(route: Route, tag: string, schemas: Schemas): Operation {
  return {
    operationId: operationIdOf(route),
    tags: [tag],
    summary: route.summary,
    "x-access": route.access,
    ...ACCESS[route.access],
    parameters: parametersOf(route, schemas),
    requestBody: requestBodyOf(route, schemas),
    responses: { ...repliesOf(route, schemas), ...refusalsOf(route) },
  };
}

/** `GET /toy/admin/account/:id` is `getAdminAccountById`. */
function operationIdOf({ method, path }: Route): string {
  const words =
    path
      .replace(/^\/toy/, "")
      .replace(PARAMETER, "by-$1")
      .match(/[a-z0-9]+/gi) ?? [];
  const capitalised = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return method.toLowerCase() + capitalised.join("");
}

function parametersOf({ path, params, query, headers }: Route, schemas: Schemas): Parameter[] {
  function parameter(name: string, place: Parameter["in"], field: z.ZodType): Parameter {
    const { description, ...schema } = schemas.describe(field);
    const required = place === "path" || !field.safeParse(undefined).success;
    return { name, in: place, required, description, schema };
  }
  return [
    ...Array.from(path.matchAll(PARAMETER), ([, name = ""]) =>
      parameter(name, "path", params?.shape[name] ?? z.string()),
    ),
    ...Object.entries(query?.shape ?? {}).map(([name, field]) => parameter(name, "query", field)),
    ...Object.entries(headers ?? {}).map(([name, meaning]) =>
      parameter(name, "header", z.string().optional().describe(meaning)),
    ),
  ];
}

function requestBodyOf(route: Route, schemas: Schemas): Operation["requestBody"] {
  const { body, rawBody, bodyLimit = DEFAULT_BODY_LIMIT } = route;
  const description = `At most ${bodyLimit.toLocaleString("en")} bytes`;
  if (body) {
    const content = contentOf("application/json", schemas.describe(body));
    return { description, required: !body.safeParse({}).success, content };
  }
  if (rawBody) {
    const schema = rawBody.schema && schemas.describe(rawBody.schema);
    return { description, required: true, content: contentOf(rawBody.contentTypes, schema) };
  }
  return undefined;
}

/** A route with bare replies uses the envelope only if it also says what the envelope holds. */
function repliesOf({ reply, bareReplies = {} }: Route, schemas: Schemas): Operation["responses"] {
  const replies: Operation["responses"] = {};
  for (const [status, { description, contentType, schema }] of Object.entries(bareReplies)) {
    const types = contentType ?? (schema && "application/json");
    const content = types ? contentOf(types, schema && schemas.describe(schema)) : undefined;
    replies[status] = { description, content };
  }
  if (reply || !Object.keys(replies).some((status) => Number(status) < 400)) {
    const envelope = z.object({ code: z.literal(0), msg: z.string(), data: reply ?? z.null() });
    const bare = replies[200];
    replies[200] = {
      description: bare ? `Success. ${bare.description}` : "Success",
      content: { ...contentOf("application/json", schemas.describe(envelope)), ...bare?.content },
    };
  }
  return replies;
}

function refusalsOf({ access }: Route): Operation["responses"] {
  const content = contentOf("application/json", { $ref: "#/components/schemas/Refusal" });
  const unknown = { description: "No valid token, cookie or signature", content };
  return {
    ...(access === "public" ? {} : { 401: unknown }),
    "4XX": { description: "Refused; `msg` names the cause", content },
    "5XX": { description: "The database or another service is unavailable", content },
  };
}

function contentOf(types: string | string[], schema: JsonSchema | undefined): Content {
  return Object.fromEntries([types].flat().map((type) => [type, { schema }]));
}
