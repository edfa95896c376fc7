import { JobStatus, JobType, ServerMessage, WorkerMessage } from "@livekit/protocol";
import { WebSocket } from "ws";
import { sleep } from "../../platform/clock.ts";
import { Timer } from "../../platform/timer.ts";
import type { Services } from "../../services.ts";
import type { RoomAgent } from "./agent.ts";
import type { LiveKitServer } from "./server.ts";

const REGISTER_TIMEOUT_MS = 10_000;
const PING_MS = 10_000;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 10_000;
const MAX_MESSAGE_BYTES = 1024 * 1024;

type Outgoing = NonNullable<ConstructorParameters<typeof WorkerMessage>[0]>["message"];

interface WorkerParts extends Pick<Services, "clock" | "log"> {
  agentName: string;
  server: LiveKitServer;
  jobs: Pick<RoomAgent, "accepts" | "run" | "stop">;
  stopping: AbortSignal;
}

/** Keeps one agent name registered with LiveKit. Running jobs outlive a lost socket. */
export class AgentWorker {
  registered = false;
  readonly #parts: WorkerParts;
  readonly #tried = Promise.withResolvers<void>();
  #socket: WebSocket | undefined;
  #failures = 0;

  constructor(parts: WorkerParts) {
    this.#parts = parts;
    parts.stopping.addEventListener("abort", () => this.#socket?.terminate());
  }

  /** Resolves once the first attempt has succeeded or failed. */
  start(): Promise<void> {
    void this.#stayRegistered();
    return this.#tried.promise;
  }

  async #stayRegistered(): Promise<void> {
    const { agentName, server, clock, log, stopping } = this.#parts;
    while (!stopping.aborted) {
      const token = await server.token({ agent: true });
      const cause = stopping.aborted ? "stopped" : await this.#serve(token);
      this.registered = false;
      this.#tried.resolve();
      if (this.#failures === 0 && !stopping.aborted) {
        log.warn({ agentName, cause }, "Not registered with LiveKit; trying again");
      }
      const delayMs = Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.#failures++);
      await sleep(clock, delayMs, stopping);
    }
  }

  /** One socket's life. Gives the cause of its end. */
  #serve(token: string): Promise<string> {
    const { agentName, server, clock } = this.#parts;
    const { promise, resolve } = Promise.withResolvers<string>();
    const socket = new WebSocket(`${server.url}/agent`, {
      headers: { authorization: `Bearer ${token}` },
      maxPayload: MAX_MESSAGE_BYTES,
    });
    const over = new AbortController();
    const silence = new Timer(clock, over.signal);
    function end(cause: string): void {
      over.abort();
      socket.terminate();
      resolve(cause);
    }
    const probe = (): void => {
      this.#send({ case: "ping", value: { timestamp: BigInt(clock.now()) } });
      silence.start(PING_MS, () => end("no answer to a ping"));
    };
    this.#socket = socket;
    silence.start(REGISTER_TIMEOUT_MS, () => end("no answer"));
    socket.on("open", () =>
      this.#send({ case: "register", value: { type: JobType.JT_ROOM, agentName } }),
    );
    socket.on("message", (bytes: Buffer) => {
      silence.start(PING_MS, probe);
      try {
        this.#receive(ServerMessage.fromBinary(bytes));
      } catch (error) {
        end(`${error}`);
      }
    });
    socket.on("error", (error) => end(error.message));
    socket.on("close", () => end("the server closed the connection"));
    return promise;
  }

  #receive({ message }: ServerMessage): void {
    const { agentName, jobs, log, server } = this.#parts;
    if (message.case === "register") {
      this.registered = true;
      this.#failures = 0;
      this.#tried.resolve();
      log.info({ agentName }, "Registered with LiveKit");
    } else if (message.case === "availability" && message.value.job) {
      const { job } = message.value;
      const offer = { jobId: job.id, participantIdentity: `agent-${job.id}` };
      this.#send({ case: "availability", value: { ...offer, available: jobs.accepts(job) } });
    } else if (message.case === "assignment" && message.value.job) {
      const { job, token, url } = message.value;
      void jobs.run(job, token, url || server.url).then((error) => {
        const status = error ? JobStatus.JS_FAILED : JobStatus.JS_SUCCESS;
        this.#send({ case: "updateJob", value: { jobId: job.id, status, error } });
      });
    } else if (message.case === "termination") {
      jobs.stop(message.value.jobId);
    }
  }

  #send(message: Outgoing): void {
    if (this.#socket?.readyState === WebSocket.OPEN) {
      this.#socket.send(new WorkerMessage({ message }).toBinary());
    }
  }
}
