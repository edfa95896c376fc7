import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { TrackKind } from "../../../schema/values/library.ts";
import { useResource } from "../../api/use-resource.ts";
import { Button } from "../../ui/button.tsx";
import { TextField } from "../../ui/fields.tsx";
import { Badge, Loaded } from "../../ui/states.tsx";

const TYPING_PAUSE_MS = 300;
const SHOWN = 6;

/** A song or story, as a parent picks it from the library. */
export interface Track {
  id: number;
  title: string;
}

interface TrackSearchProps {
  kind: TrackKind;
  noun: string;
  chosen: Track[];
  onAdd(track: Track): void;
}

/** Until something is typed, it offers the first of the library. */
export function TrackSearch({ kind, noun, chosen, onAdd }: TrackSearchProps): VNode {
  const [typed, setTyped] = useState("");
  const [words, setWords] = useState("");
  const found = useResource<{ list: Track[] }>(`/toy/admin/library/${words ? "search" : "page"}`, {
    kind,
    words,
    limit: SHOWN,
  });

  useEffect(() => {
    const timer = setTimeout(() => setWords(typed.trim()), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const nothing = words
    ? "Nothing by that name. Try other words."
    : `There is no ${noun} to choose yet. Whoever runs this Cheeko can add some.`;
  return (
    <>
      <TextField
        label={`Find a ${noun}`}
        type="search"
        maxLength={100}
        value={typed}
        onValue={setTyped}
      />
      <Loaded resource={found}>
        {({ list }) =>
          list.length === 0 ? (
            <p class="muted" role="status">
              {nothing}
            </p>
          ) : (
            <ul class="entries" aria-busy={found.loading}>
              {list.map((track) => (
                <li key={track.id} class="entry">
                  <span class="entry-words">{track.title}</span>
                  {chosen.some(({ id }) => id === track.id) ? (
                    <Badge tone="good">Added</Badge>
                  ) : (
                    <Button icon="plus" iconOnly onClick={() => onAdd(track)}>
                      {`Add ${track.title}`}
                    </Button>
                  )}
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </>
  );
}
