import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ContentType } from "../../schema/values/card-answer.ts";
import { describeUidFault, readUid } from "../../schema/values/card-uid.ts";
import type { ToyDemo } from "../../workers/console/toy-demo.ts";
import type { Resource } from "../api/use-resource.ts";
import { Button } from "../ui/button.tsx";
import { TextField } from "../ui/fields.tsx";
import { Icon, type IconName } from "../ui/icon.tsx";
import { Panel } from "../ui/layout.tsx";
import { Loaded, Notice } from "../ui/states.tsx";
import type { BrowserToy } from "./device/browser-toy.ts";
import "./card-tray.css";

interface Look {
  kind: string;
  icon: IconName;
  colour: "rose" | "sky" | "lilac" | "mint" | "sun" | "blank";
  needsConversation?: true;
}

const LOOKS: Record<ContentType, Look> = {
  music: { kind: "Songs", icon: "music", colour: "rose" },
  story_pack: { kind: "Stories", icon: "book", colour: "lilac" },
  rhyme_pack: { kind: "Rhymes", icon: "book", colour: "lilac" },
  habit_pack: { kind: "Habits", icon: "heart", colour: "mint" },
  read_only: { kind: "Read aloud", icon: "book", colour: "lilac" },
  animal: { kind: "Animal", icon: "bird", colour: "mint" },
  prompt: { kind: "Question", icon: "chat", colour: "sky", needsConversation: true },
  prompt_pack: { kind: "Questions", icon: "star", colour: "sun", needsConversation: true },
  ai: { kind: "Chat", icon: "chat", colour: "sky", needsConversation: true },
};

export function CardTray({ toy, demo }: { toy: BrowserToy; demo: Resource<ToyDemo> }): VNode {
  const { blankUid } = toy.identity;
  return (
    <Panel title="Tap a card">
      <Loaded resource={demo}>
        {({ cards, conversation }) => (
          <div class="tray">
            {cards.map(({ rfidUid, title, contentType }) => {
              const look = LOOKS[contentType];
              const kind =
                look.needsConversation && conversation === false ? "Needs the voice" : look.kind;
              return (
                <Card key={rfidUid} toy={toy} uid={rfidUid} title={title} {...look} kind={kind} />
              );
            })}
            <Card
              toy={toy}
              uid={blankUid}
              title="Blank card"
              kind={blankUid}
              icon="card"
              colour="blank"
            />
          </div>
        )}
      </Loaded>
      <AnyCard toy={toy} />
    </Panel>
  );
}

function Card(props: Look & { toy: BrowserToy; uid: string; title: string }): VNode {
  const { toy, uid, title, kind, icon, colour } = props;
  const isInUse = toy.display.tappedUid === uid && toy.display.phase !== "idle";
  return (
    <button
      type="button"
      class={`toy-card ${colour}`}
      aria-current={isInUse}
      disabled={!toy.isReady}
      onClick={() => toy.tap(uid)}
    >
      <span class="toy-card-picture">
        <Icon name={icon} />
      </span>
      <strong>{title}</strong> <small>{kind}</small>
    </button>
  );
}

function AnyCard({ toy }: { toy: BrowserToy }): VNode {
  const [text, setText] = useState("");
  const [error, setError] = useState<string>();

  function submit(event: Event): void {
    event.preventDefault();
    const { uid, fault } = readUid(text, "hex");
    setError(fault && describeUidFault(text, fault));
    if (uid) {
      toy.tap(uid);
    }
  }

  return (
    <>
      <form class="any-card" onSubmit={submit}>
        <TextField
          label="Or any card's UID"
          placeholder="04 A1 B2 C3"
          required
          value={text}
          onValue={setText}
        />
        <Button submit disabled={!toy.isReady}>
          Tap
        </Button>
      </form>
      {error && <Notice tone="bad">{error}</Notice>}
    </>
  );
}
