import { Mac } from "../../../schema/values/mac.ts";
import type { EdgeCore } from "../../platform/edge-core.ts";

const INBOX_SIZE = 500;
const GATHER_MS = 1000;
/** What a reader might send, even one that writes decimals or drops zeros. */
const FROM_A_READER = /^[0-9A-F][0-9A-F: -]{3,39}$/;

interface PendingTap {
  tapped: string;
  mac: Mac | null;
  taps: number;
  firstSeenAt: number;
  lastSeenAt: number;
}

interface Pending {
  taps: Map<string, PendingTap>;
  saveAt: number;
}

const createPending = (): Pending => ({ taps: new Map(), saveAt: 0 });

const SAVE = `
  insert into unknown_taps (tapped, mac, taps, first_seen_at, last_seen_at)
  select value ->> 'tapped', value ->> 'mac', value ->> 'taps',
    value ->> 'firstSeenAt', value ->> 'lastSeenAt'
  from json_each(?) where true
  on conflict (tapped) do update set mac = coalesce(excluded.mac, mac), taps = taps + excluded.taps,
    last_seen_at = max(last_seen_at, excluded.last_seen_at)`;

const TRIM = `
  delete from unknown_taps where id in (
    select id from unknown_taps order by last_seen_at desc, id desc limit -1 offset ${INBOX_SIZE})`;

/**
 * Gathers taps in memory and saves them behind the reply. So a lookup stays a read, and a flood
 * on its public route costs an isolate one write a second.
 */
export function noteUnknownTap(edge: EdgeCore, request: Request, text: string): void {
  const tapped = text.trim().toUpperCase();
  if (!FROM_A_READER.test(tapped)) {
    return;
  }
  const pending = edge.shared(createPending);
  const now = Date.now();
  const earlier = pending.taps.get(tapped);
  pending.taps.delete(tapped);
  pending.taps.set(tapped, {
    tapped,
    mac: Mac.safeParse(request.headers.get("device-id")).data ?? earlier?.mac ?? null,
    taps: (earlier?.taps ?? 0) + 1,
    firstSeenAt: earlier?.firstSeenAt ?? now,
    lastSeenAt: now,
  });
  const [oldest] = pending.taps.keys();
  if (oldest !== undefined && pending.taps.size > INBOX_SIZE) {
    pending.taps.delete(oldest);
  }
  if (now >= pending.saveAt) {
    pending.saveAt = now + GATHER_MS;
    const gathered = new Promise((resolve) => setTimeout(resolve, GATHER_MS));
    edge.defer(
      "save unknown taps",
      gathered.then(() => savePendingTaps(edge)),
    );
  }
}

export async function savePendingTaps(edge: EdgeCore): Promise<void> {
  const { taps } = edge.shared(createPending);
  if (taps.size > 0) {
    const args = [JSON.stringify([...taps.values()])];
    taps.clear();
    const { openClient } = await import("../../platform/database-client.ts");
    await openClient(edge.settings).batch([{ sql: SAVE, args }, TRIM], "write");
  }
}
