import type * as z from "zod";
import type { EventKind, HostEvent } from "../../schema/events/event.ts";

/** An event on its way into the outbox, as the log and the metrics see it. */
export type RecordedEvent = Pick<HostEvent, "type" | "data">;

/** The event's data, if it is of this kind. */
export function dataOf<Data extends z.ZodType>(
  kind: EventKind<Data>,
  event: RecordedEvent,
): z.output<Data> | undefined {
  return event.type === kind.type ? kind.data.safeParse(event.data).data : undefined;
}
