import type { VNode } from "preact";
import { Link, useSearchParam } from "../../shell/router.tsx";
import { Icon } from "../../ui/icon.tsx";
import { Panel } from "../../ui/layout.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { type Column, PagedTable } from "../../ui/table.tsx";
import { PacksHeader } from "../parts/headers.tsx";
import { SearchField } from "../parts/search-field.tsx";
import { type ContentPack, ROUTES } from "../records.ts";
import { CONTENT_TYPES, PACK_COLUMNS } from "./pack-fields.tsx";

const COLUMNS: Column<ContentPack>[] = [
  {
    heading: "Pack",
    cell: (pack) => (
      <>
        <Link to={`/packs/${pack.id}`}>{pack.name}</Link>
        <small>{CONTENT_TYPES[pack.contentType]}</small>
      </>
    ),
  },
  { heading: "Items", cell: (pack) => pack.totalItems },
  ...PACK_COLUMNS,
];

export function Packs(): VNode {
  const [name, setName] = useSearchParam("name");
  return (
    <>
      <PacksHeader lead="Songs, stories and words that a card can play.">
        <Link to="/packs/new" class="button primary">
          <Icon name="plus" />
          New pack
        </Link>
      </PacksHeader>
      <Panel>
        <SearchField label="Search by name" value={name} onValue={setName} />
        <PagedTable
          label="Content packs"
          path={`${ROUTES.contentPacks}/page`}
          filters={{ name }}
          columns={COLUMNS}
          rowKey={(pack) => pack.id}
          empty={
            <EmptyState icon="pack" title="No packs yet">
              Make one, drop in some audio files, and map a card to it.
            </EmptyState>
          }
        />
      </Panel>
    </>
  );
}
