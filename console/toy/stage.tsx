import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Link } from "../shell/router.tsx";
import { useSession } from "../shell/session.tsx";
import { Button } from "../ui/button.tsx";
import { Notice } from "../ui/states.tsx";
import type { BrowserToy } from "./device/browser-toy.ts";
import type { Display, Phase } from "./device/display.ts";
import { Figure } from "./figure.tsx";
import { Gauges, lightStyle } from "./gauges.tsx";
import { TalkButton } from "./talk-button.tsx";
import { TypeBox } from "./type-box.tsx";
import "./stage.css";

const STATUS: Record<Phase, string> = {
  booting: "Waking up…",
  pairing: "Waiting to be claimed",
  off: "Switched off",
  idle: "Hold to talk, or tap once to start",
  "opening-microphone": "Opening the microphone…",
  listening: "Listening. Let go, or tap again, to send",
  thinking: "Thinking…",
  speaking: "Speaking. Press to cut in",
  playing: "Playing",
};

const SAYINGS: Partial<Record<Phase, string>> = {
  booting: "Zzz…",
  off: "Zzz…",
  "opening-microphone": "One moment…",
  listening: "I'm all ears!",
  thinking: "Hmm…",
  speaking: "…",
};

export function Stage({ toy }: { toy: BrowserToy }): VNode {
  const { display, hardware, isReady } = toy;
  const { phase, alert, problem, tappedUid, character, mode } = display;
  const bubble = useRef<HTMLDivElement>(null);

  // On a phone the cards are below the toy, which would answer out of sight.
  useEffect(() => {
    if (tappedUid && phase === "thinking") {
      bubble.current?.scrollIntoView({ block: "nearest" });
    }
  }, [tappedUid, phase]);

  return (
    <section
      class="stage"
      aria-label="The toy"
      data-phase={phase}
      style={lightStyle(hardware.light)}
    >
      <Gauges hardware={hardware} />
      <div class="bubble-room" ref={bubble}>
        <div class="bubble">
          <Saying display={display} />
        </div>
      </div>
      <div class="doll">
        <Figure
          display={display}
          speaker={toy.speaker}
          isRainbow={hardware.light.mode === "rainbow"}
        />
        <TalkButton toy={toy} />
      </div>
      <p class="stage-status" id="toy-status" role="status">
        {STATUS[phase]}
      </p>
      <TypeBox toy={toy} />
      {alert && (
        <div role="alert">
          <Notice tone="warn">
            <strong>{alert.status}:</strong> {alert.message}
          </Notice>
        </div>
      )}
      {problem && <Notice tone="bad">{problem}</Notice>}
      <fieldset class="row toy-buttons" disabled={!isReady} aria-label="The toy's buttons">
        <div class="row">
          <Button icon="back" iconOnly onClick={() => toy.skip("previous")}>
            Previous
          </Button>
          <Button icon="stop" iconOnly onClick={() => toy.stop()}>
            Stop
          </Button>
          <Button icon="next" iconOnly onClick={() => toy.skip("next")}>
            Next
          </Button>
        </div>
        <div class="row">
          <Button icon="face" onClick={() => toy.change("character")}>
            Character
          </Button>
          <Button icon="music" onClick={() => toy.change("mode")}>
            Mode
          </Button>
        </div>
      </fieldset>
      <p class="toy-role small" aria-live="polite">
        {character && `${character}, in ${mode} mode`}
      </p>
    </section>
  );
}

function Saying({ display }: { display: Display }): VNode {
  const { phase, activationCode, track, caption, unknownUid } = display;
  const { account } = useSession();
  if (phase === "pairing") {
    return (
      <p>
        My code is <strong class="activation-code">{activationCode}</strong>
        <small>Sign in from another tab, and claim me with it.</small>
      </p>
    );
  }
  if (track) {
    return (
      <>
        {track.imageUrl && <img src={track.imageUrl} alt="" />}
        <p>
          {track.packName} <small>{`Track ${track.position} of ${track.count}`}</small>
        </p>
      </>
    );
  }
  if (unknownUid) {
    return (
      <p>
        I don't know this card yet.{" "}
        <small>
          {account?.role === "admin" ? (
            <Link to="/cards/inbox">Map it from the inbox</Link>
          ) : (
            "An operator can map it from the inbox."
          )}
        </small>
      </p>
    );
  }
  return <p>{caption ?? SAYINGS[phase] ?? "Hello! What shall we play?"}</p>;
}
