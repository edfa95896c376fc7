import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ToyShelf } from "../../workers/console/toy-shelf.ts";
import { type Resource, useResource } from "../api/use-resource.ts";
import { PageHeader } from "../ui/layout.tsx";
import { Notice } from "../ui/states.tsx";
import { INSECURE_PAGE } from "./audio/microphone.ts";
import { Captions } from "./captions.tsx";
import { CardTray } from "./card-tray.tsx";
import { BrowserToy } from "./device/browser-toy.ts";
import { Insides } from "./insides.tsx";
import { Stage } from "./stage.tsx";
import { VoiceNotice } from "./voice-notice.tsx";
import { WirePanel } from "./wire-panel.tsx";
import "./toy-page.css";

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

function useShelf(): Resource<ToyShelf> {
  const [refreshMs, setRefreshMs] = useState(SHELF_REFRESH_MS);
  const shelf = useResource<ToyShelf>("/toy/console/toy", {}, refreshMs);
  const isLoading = shelf.data?.voice === "loading";
  useEffect(() => setRefreshMs(isLoading ? WAITING_REFRESH_MS : SHELF_REFRESH_MS), [isLoading]);
  return shelf;
}

export function ToyPage(): VNode {
  const toy = useToy();
  const shelf = useShelf();
  const voice = shelf.data?.voice;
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
          <CardTray toy={toy} shelf={shelf} />
          <Captions display={toy.display} />
        </div>
      </div>
      <Insides toy={toy} />
      <WirePanel entries={toy.wire} />
    </>
  );
}
