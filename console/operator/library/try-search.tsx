import type { VNode } from "preact";
import type { output } from "zod";
import type { SemanticOutcome } from "../../../workers/library/search/find-tracks.ts";
import { useResource } from "../../api/use-resource.ts";
import { useSearchParam } from "../../shell/router.tsx";
import { Select } from "../../ui/fields.tsx";
import { Panel } from "../../ui/layout.tsx";
import { EmptyState, Loaded } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { Listen } from "../parts/listen.tsx";
import { SearchField } from "../parts/search-field.tsx";
import { ROUTES, type Track } from "../records.ts";
import { KINDS, LibraryHeader, TRACK_COLUMNS } from "./tracks.tsx";

type Match = Track & { score: number };

interface Matches {
  list: Match[];
  semantic: output<typeof SemanticOutcome>;
}

const HOW: Record<Matches["semantic"], string> = {
  used: "Searched by sound and by meaning.",
  off: "Searched by sound. Set HF_TOKEN to search by meaning too.",
  failed: "Searched by sound only, as the search by meaning failed.",
};

export function TrySearch(): VNode {
  const [words, setWords] = useSearchParam("words");
  const [kind, setKind] = useSearchParam("kind");
  const asked = words.trim() !== "";
  const matches = useResource<Matches>(asked ? `${ROUTES.library}/search` : undefined, {
    words,
    kind,
  });
  return (
    <>
      <LibraryHeader />
      <Panel>
        <div class="grid tight">
          <SearchField
            label="What a child might say"
            placeholder="play twinkel litle star"
            value={words}
            onValue={setWords}
          />
          <Select label="Kind" options={[["", "Any"], ...KINDS]} value={kind} onValue={setKind} />
        </div>
        {asked ? (
          <Loaded resource={matches}>{(found) => <Results {...found} />}</Loaded>
        ) : (
          <EmptyState icon="search" title="Ask as a child would">
            Slips and all. This is the same search that the toy uses.
          </EmptyState>
        )}
      </Panel>
    </>
  );
}

function Results({ list, semantic }: Matches): VNode {
  return (
    <>
      {list.length === 0 ? (
        <EmptyState icon="search" title="The toy would find nothing">
          If a track should answer to this, add these words to its other names.
        </EmptyState>
      ) : (
        <Table<Match>
          label="Matches, best first"
          rows={list}
          columns={[
            ...TRACK_COLUMNS,
            { heading: "Match", cell: ({ score }) => `${Math.round(score * 100)}%` },
          ]}
          rowKey={(track) => track.id}
          actions={(track) => <Listen url={track.audioUrl} title={track.title} />}
        />
      )}
      <p class="muted small">{HOW[semantic]}</p>
    </>
  );
}
