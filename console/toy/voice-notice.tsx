import type { VNode } from "preact";
import type { VoiceState } from "../../schema/values/voice-status.ts";
import { Notice } from "../ui/states.tsx";

const STILL_PLAYS = "Songs, rhymes and animals still play.";

/** Says why the toy cannot talk, if it cannot. */
export function VoiceNotice({ voice }: { voice: VoiceState }): VNode | null {
  switch (voice) {
    case "ready":
      return null;
    case "loading":
      return (
        <Notice>
          <strong>The voice is getting ready.</strong> A first start downloads its models, which can
          take a few minutes. This note goes when the toy can talk. {STILL_PLAYS}
        </Notice>
      );
    case "failed":
      return (
        <Notice tone="warn">
          <strong>The voice could not start.</strong> {STILL_PLAYS} For the cause, run{" "}
          <code>cheeko doctor</code>, or sign in as an admin and see the overview.
        </Notice>
      );
    case "off":
      return (
        <Notice>
          <strong>The voice is off.</strong> {STILL_PLAYS} To talk, set <code>VOICE=auto</code> and
          start Cheeko again.
        </Notice>
      );
  }
}
