import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../ui/button.tsx";
import { FormDialog } from "../../ui/dialog.tsx";
import { Checkbox, TextArea, TextField } from "../../ui/fields.tsx";
import { useDraft } from "../../ui/form.tsx";
import { Panel } from "../../ui/layout.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { type Column, PagedTable } from "../../ui/table.tsx";
import { CardsHeader } from "../parts/headers.tsx";
import {
  ActiveBadge,
  type Editing,
  type EditorProps,
  RecordName,
  RowActions,
  saveRecord,
} from "../parts/record.tsx";
import { ROUTES, type Series } from "../records.ts";
import { type Target, TargetField } from "./target.tsx";

function plays({ contentPackId, questionId }: Series): VNode | undefined {
  if (contentPackId) {
    return <RecordName route={ROUTES.contentPacks} id={contentPackId} />;
  }
  return questionId ? <RecordName route={ROUTES.questions} id={questionId} /> : undefined;
}

const COLUMNS: Column<Series>[] = [
  {
    heading: "UIDs",
    cell: (series) => (
      <code>
        {series.startUid} – {series.endUid}
      </code>
    ),
  },
  { heading: "Plays", cell: plays },
  { heading: "Priority", cell: (series) => series.priority },
  { heading: "Notes", cell: (series) => series.notes },
  { heading: "Status", cell: (series) => <ActiveBadge active={series.active} /> },
];

export function SeriesPage(): VNode {
  const [editing, setEditing] = useState<Editing<Series>>();
  return (
    <>
      <CardsHeader lead="A series gives a whole run of UIDs one thing to play.">
        <Button kind="primary" icon="plus" onClick={() => setEditing("new")}>
          New series
        </Button>
      </CardsHeader>
      <Panel>
        <PagedTable
          label="Series"
          path={`${ROUTES.series}/page`}
          columns={COLUMNS}
          rowKey={(series) => series.id}
          actions={(series) => (
            <RowActions
              route={ROUTES.series}
              id={series.id}
              name={`the series from ${series.startUid}`}
              consequence="Its cards will no longer play this."
              onEdit={() => setEditing(series)}
            />
          )}
          empty={
            <EmptyState icon="card" title="No series yet">
              Add one when a supplier sends cards with consecutive UIDs.
            </EmptyState>
          }
        />
      </Panel>
      {editing && (
        <SeriesDialog
          record={editing === "new" ? undefined : editing}
          onClose={() => setEditing(undefined)}
        />
      )}
    </>
  );
}

function SeriesDialog({ record, onClose }: EditorProps<Series>): VNode {
  const [target, setTarget] = useState<Target>();
  const [draft, bind] = useDraft({
    startUid: record?.startUid ?? "",
    endUid: record?.endUid ?? "",
    priority: String(record?.priority ?? 0),
    notes: record?.notes ?? "",
    active: record?.active ?? true,
  });
  function save(): Promise<unknown> {
    const { contentPackId, questionId } = target?.mapping ?? {};
    return saveRecord(ROUTES.series, record?.id, {
      ...draft,
      priority: Number(draft.priority),
      contentPackId,
      questionId,
    });
  }
  return (
    <FormDialog
      title={record ? "Edit series" : "New series"}
      submitLabel="Save"
      onSubmit={save}
      onClose={onClose}
    >
      <div class="grid tight">
        <TextField label="First UID" required {...bind("startUid")} />
        <TextField label="Last UID" required {...bind("endUid")} />
      </div>
      <TargetField forSeries current={record && plays(record)} value={target} onValue={setTarget} />
      <TextField
        label="Priority"
        type="number"
        hint="Where series overlap, the highest wins."
        {...bind("priority")}
      />
      <TextArea label="Notes" maxLength={2000} {...bind("notes")} />
      <Checkbox label="Active" {...bind("active")} />
    </FormDialog>
  );
}
