import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { TrackKind } from "../../../schema/values/library.ts";
import { api } from "../../api/client.ts";
import { useResource } from "../../api/use-resource.ts";
import type { PageProps } from "../../shell/page.ts";
import { Button } from "../../ui/button.tsx";
import { useAction } from "../../ui/feedback.tsx";
import { Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { ToyPage } from "./toy-page.tsx";
import { type Track, TrackSearch } from "./track-search.tsx";

export function Favourites({ params: { mac } }: PageProps): VNode {
  return (
    <ToyPage mac={mac}>
      {({ macAddress }) => (
        <>
          <Playlist mac={macAddress} kind="music" title="Favourite songs" noun="song" />
          <Playlist mac={macAddress} kind="story" title="Favourite stories" noun="story" />
        </>
      )}
    </ToyPage>
  );
}

interface PlaylistProps {
  mac: string;
  kind: TrackKind;
  title: string;
  noun: string;
}

function Playlist({ mac, kind, title, noun }: PlaylistProps): VNode {
  const path = `/toy/admin/library/favourites/${mac}/${kind}`;
  const saved = useResource<Track[]>(path);
  const act = useAction();
  const [edited, setEdited] = useState<Track[]>();
  const saving = useRef(Promise.resolve());

  // Each save is the whole list, so quick taps build on each other and are sent in turn.
  function change(tracks: Track[]): void {
    setEdited(tracks);
    const save = (): Promise<unknown> =>
      api.put(path, { trackIds: tracks.map(({ id }) => id) }).catch((error: unknown) => {
        setEdited(undefined);
        throw error;
      });
    saving.current = saving.current.then(() => act(save, "Favourites saved"));
  }

  return (
    <Panel title={title}>
      <Loaded resource={{ ...saved, data: edited ?? saved.data }}>
        {(tracks) => (
          <>
            {tracks.length === 0 ? (
              <p class="muted">
                None yet. Add some, and Cheeko plays them when your child asks for any {noun}.
              </p>
            ) : (
              <OrderedTracks tracks={tracks} onChange={change} />
            )}
            <TrackSearch
              kind={kind}
              noun={noun}
              chosen={tracks}
              onAdd={(track) => change([...tracks, track])}
            />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

function OrderedTracks(props: { tracks: Track[]; onChange(tracks: Track[]): void }): VNode {
  const { tracks, onChange } = props;
  const without = (track: Track): Track[] => tracks.filter((other) => other !== track);
  const move = (track: Track, to: number): void => onChange(without(track).toSpliced(to, 0, track));
  return (
    <ol class="entries">
      {tracks.map((track, index) => (
        <li key={track.id} class="entry">
          <strong class="entry-words">{track.title}</strong>
          <span class="entry-actions">
            <Button
              kind="quiet"
              icon="up"
              iconOnly
              disabled={index === 0}
              onClick={() => move(track, index - 1)}
            >
              {`Move ${track.title} up`}
            </Button>
            <Button
              kind="quiet"
              icon="down"
              iconOnly
              disabled={index === tracks.length - 1}
              onClick={() => move(track, index + 1)}
            >
              {`Move ${track.title} down`}
            </Button>
            <Button kind="quiet" icon="close" iconOnly onClick={() => onChange(without(track))}>
              {`Remove ${track.title}`}
            </Button>
          </span>
        </li>
      ))}
    </ol>
  );
}
