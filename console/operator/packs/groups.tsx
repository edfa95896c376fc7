import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../ui/button.tsx";
import { FormDialog } from "../../ui/dialog.tsx";
import { useDraft } from "../../ui/form.tsx";
import { Panel } from "../../ui/layout.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { PagedTable } from "../../ui/table.tsx";
import { PacksHeader } from "../parts/headers.tsx";
import { type Editing, type EditorProps, RowActions, saveRecord } from "../parts/record.tsx";
import { type Group, ROUTES } from "../records.ts";
import { PACK_COLUMNS, PackFields, packDraft } from "./pack-fields.tsx";

export function Groups(): VNode {
  const [editing, setEditing] = useState<Editing<Group>>();
  return (
    <>
      <PacksHeader lead="A group keeps cards together, and plays nothing itself.">
        <Button kind="primary" icon="plus" onClick={() => setEditing("new")}>
          New group
        </Button>
      </PacksHeader>
      <Panel>
        <PagedTable<Group>
          label="Card groups"
          path={`${ROUTES.groups}/page`}
          columns={[{ heading: "Group", cell: (group) => group.name }, ...PACK_COLUMNS]}
          rowKey={(group) => group.id}
          actions={(group) => (
            <RowActions
              route={ROUTES.groups}
              id={group.id}
              name={group.name}
              consequence="A group that still has cards is kept."
              onEdit={() => setEditing(group)}
            />
          )}
          empty={
            <EmptyState icon="pack" title="No groups yet">
              Add one for the cards that you sell in one box.
            </EmptyState>
          }
        />
      </Panel>
      {editing && (
        <GroupDialog
          record={editing === "new" ? undefined : editing}
          onClose={() => setEditing(undefined)}
        />
      )}
    </>
  );
}

function GroupDialog({ record, onClose }: EditorProps<Group>): VNode {
  const [draft, bind] = useDraft(packDraft(record));
  return (
    <FormDialog
      title={record ? "Edit group" : "New group"}
      submitLabel="Save"
      onSubmit={() => saveRecord(ROUTES.groups, record?.id, draft)}
      onClose={onClose}
    >
      <PackFields bind={bind} />
    </FormDialog>
  );
}
