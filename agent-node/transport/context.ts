import { LiveEncoders, type Workshop } from "../audio/live/encoders.ts";
import { CodecPool, HearingDecoder } from "../audio/opus.ts";
import type { Services } from "../services.ts";
import type { OpenConversation } from "./link.ts";
import { Agenda } from "./session/agenda.ts";
import { WakeWords } from "./session/wake-words.ts";
import type { BridgeSettings } from "./settings.ts";

/** What all the toys and sessions of one bridge share. */
export interface BridgeContext
  extends Pick<Services, "clock" | "log" | "edge" | "record" | "countUndecodable"> {
  settings: BridgeSettings;
  openConversation: OpenConversation;
  agenda: Agenda;
  wakeWords: WakeWords;
  encoders: LiveEncoders;
  decoders: CodecPool<HearingDecoder>;
  /** The ids of the open sessions. */
  sessions: Set<string>;
  /** Open sessions go on, and no new one begins. */
  draining: boolean;
}

export function createContext(
  settings: BridgeSettings,
  { clock, log, edge, record, countUndecodable }: Services,
  openConversation: OpenConversation,
  workshop: Workshop,
): BridgeContext {
  return {
    clock,
    log,
    edge,
    record,
    countUndecodable,
    settings,
    openConversation,
    agenda: new Agenda(clock),
    wakeWords: new WakeWords(settings.WAKE_WORDS),
    encoders: new LiveEncoders(workshop, settings.AUDIO_BITRATE),
    decoders: new CodecPool(() => new HearingDecoder()),
    sessions: new Set(),
    draining: false,
  };
}
