import type * as z from "zod";

export const RFID = "/toy/admin/rfid";

/** The edge's admin API, as far as enrolment needs it. */
export interface AdminApi {
  /** The `data` of a successful reply. A refusal is thrown as an error with its HTTP `status`. */
  call<Data>(method: string, path: string, reply: z.ZodType<Data>, body?: object): Promise<Data>;
}

/** Whether the edge refused a call with this HTTP status. */
export function isRefusal(error: unknown, status: number): error is Error {
  return error instanceof Error && "status" in error && error.status === status;
}
