import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ToyDemo } from "../../workers/console/toy-demo.ts";
import { type Resource, useResource } from "../api/use-resource.ts";
import { PageHeader, Panel } from "../ui/layout.tsx";
import { Notice } from "../ui/states.tsx";
import { INSECURE_PAGE } from "./audio/microphone.ts";
import { CardTray } from "./card-tray.tsx";
import { BrowserToy } from "./device/browser-toy.ts";
import { HardwarePanel } from "./hardware-panel.tsx";
import { Stage } from "./stage.tsx";
import { VoiceNotice } from "./voice-notice.tsx";
import { WirePanel } from "./wire-panel.tsx";
import "./toy-page.css";
import type { Display } from "./device/display.ts";
import { Log } from "./log.tsx";

const SHELF_REFRESH_MS = 15_000;
/** Someone is waiting for the voice. The edge asks the host no more often than this. */
const WAITING_REFRESH_MS = 5000;

function useToy(): BrowserToy {
  const [, setChanges] = useState(0);
  const [toy] = useState(() => new BrowserToy(() => setChanges((count) => count + 1)));
  useEffect(() => {
    void toy.restart();
    return () => toy.powerOff();
  }, [toy]);
  return toy;
}

function useDemo(): Resource<ToyDemo> {
  const [refreshMs, setRefreshMs] = useState(SHELF_REFRESH_MS);
  const demo = useResource<ToyDemo>("/toy/console/toy", {}, refreshMs);
  const isLoading = demo.data?.voice === "loading";
  useEffect(() => setRefreshMs(isLoading ? WAITING_REFRESH_MS : SHELF_REFRESH_MS), [isLoading]);
  return demo;
}

export function ToyPage(): VNode {
  const toy = useToy();
  const demo = useDemo();
  const voice = demo.data?.voice;
  return (
    <>
      <PageHeader
        title="Meet Cheeko"
        lead="Tap a card, type, or press the tummy button and talk. It connects just as a real toy does."
      />
      {voice && <VoiceNotice voice={voice} />}
      {!isSecureContext && <Notice tone="warn">{INSECURE_PAGE}</Notice>}
      <div class="playroom">
        <Stage toy={toy} />
        <div class="stack">
          <CardTray toy={toy} demo={demo} />
          <Captions display={toy.display} />
        </div>
      </div>
      <HardwarePanel toy={toy} />
      <WirePanel entries={toy.wire} />
    </>
  );
}

function Captions({ display: { lines } }: { display: Display }): VNode {
  return (
    <Panel title="Captions">
      <Log label="Captions" kind="captions">
        {lines.length === 0 && <span class="muted">What you and the toy say will show here.</span>}
        {lines.map(({ id, speaker, text }) => (
          <p key={id} class={`from-${speaker}`} dir="auto">
            <span class="visually-hidden">{speaker === "child" ? "You: " : "Toy: "}</span>
            {text}
          </p>
        ))}
      </Log>
    </Panel>
  );
}
