import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Link, useSearchParam } from "../../shell/router.tsx";
import { Button } from "../../ui/button.tsx";
import { Select } from "../../ui/fields.tsx";
import { Panel } from "../../ui/layout.tsx";
import { Badge, EmptyState } from "../../ui/states.tsx";
import { type Column, PagedTable } from "../../ui/table.tsx";
import { CardsHeader } from "../parts/headers.tsx";
import { ActiveBadge, RowActions } from "../parts/record.tsx";
import { SearchField } from "../parts/search-field.tsx";
import { type Card, ROUTES } from "../records.ts";
import { CardDialog, type Reading, whatItPlays } from "./card-dialog.tsx";
import { Reader } from "./reader.tsx";

const COLUMNS: Column<Card>[] = [
  { heading: "UID", cell: (card) => <code>{card.rfidUid}</code> },
  {
    heading: "Plays",
    cell: (card) =>
      card.sequence ? `${whatItPlays(card)}, item ${card.sequence}` : whatItPlays(card),
  },
  { heading: "Code", cell: (card) => card.packCode },
  { heading: "Notes", cell: (card) => card.notes },
  {
    heading: "Status",
    cell: ({ active, genuine }) => (
      <>
        <ActiveBadge active={active} /> {genuine === true && <Badge tone="info">Genuine</Badge>}
        {genuine === false && <Badge tone="bad">Not genuine</Badge>}
      </>
    ),
  },
];

export function Cards(): VNode {
  const [rfidUid, setRfidUid] = useSearchParam("uid");
  const [packCode, setPackCode] = useSearchParam("code");
  const [notes, setNotes] = useSearchParam("notes");
  const [active, setActive] = useSearchParam("active");
  const [subject, setSubject] = useState<Card | Reading>();
  return (
    <>
      <CardsHeader lead="What each card plays when a child taps it.">
        <Link to="/cards/import" class="button">
          Export
        </Link>
        <Button
          kind="primary"
          icon="plus"
          onClick={() => setSubject({ rfidUid: "", uidFormat: "" })}
        >
          New card
        </Button>
      </CardsHeader>
      <Reader onRead={setSubject} />
      <Panel>
        <div class="grid pairs">
          <SearchField label="UID contains" value={rfidUid} onValue={setRfidUid} />
          <SearchField label="Pack code is" value={packCode} onValue={setPackCode} />
          <SearchField label="Notes contain" value={notes} onValue={setNotes} />
          <Select
            label="Status"
            options={[
              ["", "Any"],
              ["true", "Active"],
              ["false", "Off"],
            ]}
            value={active}
            onValue={setActive}
          />
        </div>
        <PagedTable
          label="Cards"
          path={`${ROUTES.cards}/page`}
          filters={{ rfidUid, packCode, notes, active }}
          columns={COLUMNS}
          rowKey={(card) => card.id}
          actions={(card) => (
            <RowActions
              route={ROUTES.cards}
              id={card.id}
              name={card.rfidUid}
              consequence="The card will no longer play this."
              onEdit={() => setSubject(card)}
            />
          )}
          empty={
            <EmptyState icon="card" title="No cards yet">
              Tap one on any toy and map it from the <Link to="/cards/inbox">inbox</Link>, or{" "}
              <Link to="/cards/import">import a list</Link>.
            </EmptyState>
          }
        />
      </Panel>
      {subject && (
        <CardDialog key={subject.rfidUid} subject={subject} onClose={() => setSubject(undefined)} />
      )}
    </>
  );
}
