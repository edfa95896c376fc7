import type * as z from "zod";
import { type Call, callPath } from "../../schema/calls/call.ts";
import { describeFault } from "../../schema/values/fields.ts";
import type { Edge } from "../platform/edge.ts";
import { ApiError } from "./api-error.ts";
import { parseJson } from "./body.ts";
import type { Access, Caller } from "./caller.ts";

/** A reply outside the `{code, msg, data}` envelope. */
interface BareReply {
  description: string;
  contentType?: string | string[];
  schema?: z.ZodType;
}

interface Description<Params, Query, Body, Reply> {
  method: "GET" | "POST" | "PUT" | "DELETE";
  /** From the root, with `:name` for a parameter and no trailing slash (both forms are served). */
  path: string;
  summary: string;
  access: Access;
  /** A POST that changes nothing, and so stays out of the audit log. */
  readOnly?: boolean;
  params?: Params;
  query?: Query;
  /** Optional headers that the handler reads itself, each with its meaning. */
  headers?: Record<string, string>;
  /** A JSON body. */
  body?: Body;
  /** A body that the handler reads itself, from `bytes`. */
  rawBody?: { contentTypes: string[]; schema?: z.ZodType };
  /** In bytes; DEFAULT_BODY_LIMIT unless given. */
  bodyLimit?: number;
  /** The envelope's `data`; null unless given. */
  reply?: Reply;
  /** By status, for a handler that returns its own Response. */
  bareReplies?: Record<number, BareReply>;
}

/** A request whose caller has been admitted and whose body has been read. */
export interface Incoming {
  edge: Edge;
  caller: Caller;
  request: Request;
  params: Record<string, string | undefined>;
  query: Record<string, string | undefined>;
  bytes: Uint8Array;
}

/** A route's description together with its handler, ready to be served. */
export interface Route extends Description<z.ZodObject, z.ZodObject, z.ZodType, z.ZodType> {
  respond(incoming: Incoming): Promise<Response>;
}

interface Input<Params, Query, Body> extends Omit<Incoming, "params" | "query"> {
  params: z.output<Params>;
  query: z.output<Query>;
  body: z.output<Body>;
}

/** One description gives a route its validation, its types and its OpenAPI entry. */
export function route<
  Params extends z.ZodObject,
  Query extends z.ZodObject,
  Body extends z.ZodType,
  Reply extends z.ZodType = z.ZodNull,
>(
  description: Description<Params, Query, Body, Reply>,
  handle: (input: Input<Params, Query, Body>) => Promise<NoInfer<z.input<Reply>> | Response>,
): Route {
  return {
    ...description,
    async respond(incoming: Incoming): Promise<Response> {
      const result = await handle({
        ...incoming,
        params: check(description.params, incoming.params),
        query: check(description.query, incoming.query),
        body: check(description.body, description.body && parseJson(incoming.bytes)),
      });
      return result instanceof Response ? result : success(result);
    },
  };
}

/** Serves a delete both as `DELETE path` and as `POST path/delete`. */
export function deletion<Body extends z.ZodType>(
  description: { path: string; summary: string; access: Access; body: Body },
  handle: (input: Input<z.ZodObject, z.ZodObject, Body>) => Promise<null>,
): Route[] {
  return [
    route({ ...description, method: "DELETE" }, handle),
    route({ ...description, method: "POST", path: `${description.path}/delete` }, handle),
  ];
}

export function success(data: unknown): Response {
  return Response.json({ code: 0, msg: "success", data: data ?? null });
}

function check<Schema extends z.ZodType>(
  schema: Schema | undefined,
  value: unknown,
): z.output<Schema> {
  const result = schema?.safeParse(value);
  if (result?.success === false) {
    throw new ApiError(400, describeFault(result.error));
  }
  // A route that declares no schema has no reason to read the value.
  return result?.data as z.output<Schema>;
}

/** A blank counts as unset elsewhere, but whoever writes a bare `?dryRun` wants one. */
export function wantsDryRun(request: Request, query: { dryRun: boolean }): boolean {
  return query.dryRun || new URL(request.url).searchParams.get("dryRun") === "";
}

/** The edge's side of a signed call from the host. */
export function answer<Request extends z.ZodType, Reply extends z.ZodType>(
  call: Call<Request, Reply>,
  handle: (request: z.output<Request>, edge: Edge, origin: string) => Promise<z.input<Reply>>,
  bodyLimit?: number,
): Route {
  return route(
    {
      method: "POST",
      path: callPath(call),
      summary: call.summary,
      access: "host",
      body: call.request,
      reply: call.reply,
      bodyLimit,
    },
    ({ body, edge, request }) => handle(body, edge, edge.originFor(request)),
  );
}
