import * as z from "zod";
import { callPath } from "../../schema/calls/call.ts";
import { HOST_SELF_CHECK_PATH, SelfCheck, selfCheckCall } from "../../schema/calls/self-check.ts";
import { type Secrets, signatureHeaders } from "../../schema/calls/signing.ts";
import { EDGE_NOT_SET_UP } from "../../schema/values/settings.ts";
import { disagreements, type SelfReport } from "./agreement.ts";
import { ask, refusal, type Service } from "./ask.ts";
import { examine, Fault, type Finding } from "./finding.ts";
import { voiceFindings } from "./voice.ts";

const Healthy = z.object({ data: z.object({ status: z.literal("ok") }) });
const NotSetUp = z.object({ msg: z.string().startsWith(EDGE_NOT_SET_UP) });
const SelfCheckReply = z.union([
  SelfCheck,
  z.object({ data: SelfCheck }).transform(({ data }) => data),
]);

type Reported = SelfReport & Pick<SelfCheck, "voiceStatus">;

/** Checks each, then that they would accept what the other signs, and the hosts' voices. */
export async function checkEdgeAndHosts(
  edge: Service,
  hosts: Service[],
  secrets: Secrets,
): Promise<Finding[]> {
  const sides = new Map<Service, Reported>();

  function visit(
    subject: string,
    service: Service,
    path: string,
    health: typeof edgeHealth,
  ): Promise<Finding> {
    return examine(subject, async () => {
      await health(service);
      sides.set(service, await askSelfCheck(service, path, secrets));
      return `${new URL(service.url).host} is ready, and accepts WEBHOOK_SECRET.`;
    });
  }

  const findings = await Promise.all([
    visit("Edge", edge, callPath(selfCheckCall), edgeHealth),
    ...hosts.map((host) => visit("Host", host, HOST_SELF_CHECK_PATH, hostReadiness)),
  ]);
  for (const host of hosts) {
    const [edgeSide, hostSide] = [sides.get(edge), sides.get(host)];
    const which = hosts.length > 1 ? `${new URL(host.url).host}: ` : "";
    if (edgeSide && hostSide) {
      const faults = disagreements(edgeSide, hostSide);
      const text = which + (faults.join(" ") || "Their secrets and clocks agree.");
      findings.push({
        verdict: faults.length > 0 ? "fault" : "ok",
        subject: "Edge and host",
        text,
      });
    }
    if (hostSide?.voiceStatus) {
      findings.push(...voiceFindings(hostSide.voiceStatus, which));
    }
  }
  return findings;
}

async function edgeHealth(edge: Service): Promise<void> {
  const { status, json } = await ask(edge, "/toy/health");
  if (status === 503) {
    throw new Fault(
      NotSetUp.safeParse(json).data?.msg ??
        "It cannot reach its database. Check its LIBSQL_URL and LIBSQL_AUTH_TOKEN.",
    );
  }
  if (!Healthy.safeParse(json).success) {
    throw refusal(edge, status);
  }
}

async function hostReadiness(host: Service): Promise<void> {
  const { status } = await ask(host, "/ready");
  if (status === 503) {
    throw new Fault(
      "It is not ready: it is stopping, or has lost its broker or LiveKit. See its log.",
    );
  }
  if (status !== 200) {
    throw refusal(host, status);
  }
}

async function askSelfCheck(service: Service, path: string, secrets: Secrets): Promise<Reported> {
  const headers = signatureHeaders(secrets, { method: "POST", path, body: "{}" });
  const askedAt = Date.now();
  const { status, json } = await ask(service, path, headers, {});
  if (status === 401) {
    throw new Fault(
      /timestamp/i.test(JSON.stringify(json))
        ? "Its clock and this machine's are over five minutes apart. Turn on NTP for both."
        : "It refuses the first WEBHOOK_SECRET set here. Give the edge and every host the same one.",
    );
  }
  const reply = SelfCheckReply.safeParse(json).data;
  if (!reply) {
    throw refusal(service, status);
  }
  const { now, ...told } = reply;
  return { ...told, aheadMs: now - (askedAt + Date.now()) / 2 };
}
