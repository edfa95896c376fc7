import { audioMs, MAX_BACKLOG } from "../../audio/backlog.ts";
import type { ListeningMode } from "../../transport/link.ts";
import type { Sound } from "../voice-model.ts";
import {
  type Audio,
  type Draft,
  emit,
  isReplying,
  startTimer,
  stopTimer,
  tell,
  turnTaking,
  type VoiceActivity,
} from "./state.ts";
import { disconnected, dismiss, expectReply, request, skipGreeting, yieldFloor } from "./toy.ts";

/** The child's half of a turn: from the microphone, in each listening mode, to a request. */

const SHORTEST_VOICE_MS = 100;
const SHORTEST_PAUSE_MS = 180;
/** Anything shorter may be a door or a cough, which deserves no answer. */
const SHORTEST_REQUEST_MS = 400;
/** Longer than the model waits before it takes a turn to be over. */
const TURN_OVER_MS = 1000;
/** With no audio for this long, the microphone has closed. A shorter gap is a stall on the way. */
const MICROPHONE_CLOSED_MS = 1000;
const ASSUME_AUTO_AFTER_MS = 2000;

/** Finds the stretches of voice in the detector's verdicts, and the pauses that end them. */
export function followVoice(
  { stretchMs, totalMs, quietMs }: VoiceActivity,
  voiced: boolean,
  ms: number,
): { voice: VoiceActivity; sound: Sound } {
  if (voiced) {
    const voice = { stretchMs: stretchMs + ms, totalMs: totalMs + ms, quietMs: 0 };
    return { voice, sound: voice.stretchMs >= SHORTEST_VOICE_MS ? "voice" : "quiet" };
  }
  if (quietMs + ms < SHORTEST_PAUSE_MS) {
    return { voice: { stretchMs, totalMs, quietMs: quietMs + ms }, sound: "quiet" };
  }
  const wasVoice = stretchMs >= SHORTEST_VOICE_MS;
  const voice = { stretchMs: 0, totalMs: totalMs - (wasVoice ? 0 : stretchMs), quietMs: Infinity };
  return { voice, sound: wasVoice ? "pause" : "quiet" };
}

export function connect(turn: Draft): void {
  if (turn.facts.connection === "shut") {
    turn.facts = { ...turn.facts, connection: "connecting" };
    emit(turn, { type: "connect" });
  }
}

export function listen(turn: Draft, mode: ListeningMode): void {
  const { toy } = turn;
  // Some toys open the microphone by themselves after a card, which still needs its answer.
  if (mode === "manual" && !(toy.name === "thinking" && toy.cause === "card")) {
    dismiss(turn);
  }
  setMode(turn, mode);
  if (mode === "manual") {
    connect(turn);
  }
  openMicrophone(turn);
}

export function setMode(turn: Draft, mode: ListeningMode): void {
  const before = turnTaking(turn);
  if (mode !== turn.mode) {
    yieldFloor(turn);
  }
  turn.mode = mode;
  stopTimer(turn, "mode");
  if (turnTaking(turn) !== before && turn.facts.connection !== "shut") {
    turn.facts = { ...turn.facts, connection: "connecting", modelCancels: false };
    disconnected(turn);
    emit(turn, { type: "reconnect" });
  }
}

/** The microphone is open, in the mode last set, so what was held can be heard. */
export function openMicrophone(turn: Draft): void {
  const { held } = turn;
  turn.held = [];
  if (turn.mode === "manual" && turn.child === "quiet") {
    turn.child = "pressing";
  }
  for (const { pcm, voiced } of held) {
    hear(turn, pcm, voiced);
  }
}

export function hear(turn: Draft, pcm: Buffer, voiced: boolean): void {
  if (!turn.mode || (turn.mode === "manual" && turn.child === "quiet")) {
    hold(turn, { type: "audio", pcm, voiced, sound: "quiet" });
    if (!turn.mode && !turn.timers.includes("mode")) {
      startTimer(turn, "mode", ASSUME_AUTO_AFTER_MS);
    }
    return;
  }
  const { voice, sound } = followVoice(turn.voice, voiced, audioMs({ pcm }));
  turn.voice = voice;
  (turn.mode === "manual" ? hearMarked : hearDetected)(turn, { type: "audio", pcm, voiced, sound });
}

function hold(turn: Draft, audio: Audio): void {
  const most = Math.min(MAX_BACKLOG.items, Math.ceil(MAX_BACKLOG.audioMs / audioMs(audio)));
  turn.held = [...turn.held, audio].slice(-most);
}

function hearMarked(turn: Draft, audio: Audio): void {
  // A silent, open microphone must not cancel an answer that is due.
  if (turn.child === "pressing" && turn.toy.name === "thinking" && audio.sound !== "voice") {
    hold(turn, audio);
    return;
  }
  if (turn.child === "pressing") {
    turn.child = "talking";
    dismiss(turn);
    childStarts(turn);
  }
  for (const input of [...turn.held, audio]) {
    emit(turn, { type: "send", input });
  }
  turn.held = [];
}

function hearDetected(turn: Draft, audio: Audio): void {
  turn.lastAudioAt = turn.facts.now;
  stopTimer(turn, "microphone");
  if (audio.sound === "voice") {
    turn.lastVoiceAt = turn.facts.now;
    startTimer(turn, "turn-over", TURN_OVER_MS);
    if (turn.child !== "talking") {
      turn.child = "talking";
      childStarts(turn);
    }
  } else if (audio.sound === "pause") {
    request(turn, turn.lastVoiceAt);
  }
  emit(turn, { type: "send", input: audio });
}

/** Whether this is a barge-in is for the model to say. Until the child stops, nothing is due. */
function childStarts(turn: Draft): void {
  if (isReplying(turn)) {
    emit(turn, { type: "talked-over" });
  } else {
    turn.toy = { name: "idle" };
    stopTimer(turn, "silence");
  }
  connect(turn);
  skipGreeting(turn);
  tell(turn, { type: "child-started" });
}

/** The toy says that the child's turn is over. */
export function endSpeech(turn: Draft): void {
  if (!turn.mode && turn.held.length > 0) {
    setMode(turn, "auto");
  }
  if (turn.mode !== "manual" || turn.child === "quiet") {
    openMicrophone(turn);
  }
  const marked = turn.mode === "manual";
  const talking = turn.child === "talking";
  const spoke = marked ? talking : turn.lastAudioAt !== undefined;
  yieldFloor(turn);
  turn.held = [];
  if (spoke) {
    request(turn, talking && !marked ? turn.lastVoiceAt : turn.facts.now);
    emit(turn, { type: "send", input: { type: "speech-end" } });
  }
  if (spoke && turn.facts.connection !== "shut") {
    expectReply(turn, "speech");
  } else if (turn.toy.name === "idle") {
    emit(turn, { type: "release" });
  }
}

/** No voice has been heard for a while on an open microphone. */
export function endQuietTurn(turn: Draft): void {
  const longEnough = turn.voice.totalMs >= SHORTEST_REQUEST_MS;
  const noAudioMs = turn.facts.now - (turn.lastAudioAt ?? 0);
  turn.child = "quiet";
  turn.voice = { ...turn.voice, stretchMs: 0, totalMs: 0 };
  if (noAudioMs >= MICROPHONE_CLOSED_MS) {
    microphoneClosed(turn);
  } else if (noAudioMs >= MICROPHONE_CLOSED_MS / 2) {
    startTimer(turn, "microphone", MICROPHONE_CLOSED_MS - noAudioMs);
  }
  if (longEnough && turn.facts.connection !== "shut") {
    expectReply(turn, "sound");
  }
}

/** The model ends a turn on hearing silence, so it must be told when no audio comes at all. */
export function microphoneClosed(turn: Draft): void {
  request(turn, turn.lastVoiceAt);
  emit(turn, { type: "send", input: { type: "speech-end" } });
}
