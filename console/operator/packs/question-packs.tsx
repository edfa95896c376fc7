import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useSearchParam } from "../../shell/router.tsx";
import { Button } from "../../ui/button.tsx";
import { FormDialog } from "../../ui/dialog.tsx";
import { useDraft } from "../../ui/form.tsx";
import { Panel } from "../../ui/layout.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { type Column, PagedTable } from "../../ui/table.tsx";
import { Choices } from "../parts/choices.tsx";
import { PacksHeader } from "../parts/headers.tsx";
import { OrderedList } from "../parts/ordered-list.tsx";
import {
  type Editing,
  type EditorProps,
  RecordName,
  RowActions,
  saveRecord,
} from "../parts/record.tsx";
import { SearchField } from "../parts/search-field.tsx";
import { type Question, type QuestionPack, ROUTES } from "../records.ts";
import { PACK_COLUMNS, PackFields, packDraft, RequiresSun } from "./pack-fields.tsx";

const COLUMNS: Column<QuestionPack>[] = [
  { heading: "Pack", cell: (pack) => pack.name },
  { heading: "Questions", cell: (pack) => pack.questionIds.length },
  ...PACK_COLUMNS,
];

export function QuestionPacks(): VNode {
  const [name, setName] = useSearchParam("name");
  const [editing, setEditing] = useState<Editing<QuestionPack>>();
  return (
    <>
      <PacksHeader lead="Several questions, in order, on one card.">
        <Button kind="primary" icon="plus" onClick={() => setEditing("new")}>
          New question pack
        </Button>
      </PacksHeader>
      <Panel>
        <SearchField label="Search by name" value={name} onValue={setName} />
        <PagedTable
          label="Question packs"
          path={`${ROUTES.questionPacks}/page`}
          filters={{ name }}
          columns={COLUMNS}
          rowKey={(pack) => pack.id}
          actions={(pack) => (
            <RowActions
              route={ROUTES.questionPacks}
              id={pack.id}
              name={pack.name}
              consequence="Its questions stay."
              onEdit={() => setEditing(pack)}
            />
          )}
          empty={
            <EmptyState icon="chat" title="No question packs yet">
              Write some questions under Cards, then gather them here.
            </EmptyState>
          }
        />
      </Panel>
      {editing && (
        <QuestionPackDialog
          record={editing === "new" ? undefined : editing}
          onClose={() => setEditing(undefined)}
        />
      )}
    </>
  );
}

function QuestionPackDialog({ record, onClose }: EditorProps<QuestionPack>): VNode {
  const [title, setTitle] = useState("");
  const [questionIds, setQuestionIds] = useState(record?.questionIds ?? []);
  const [draft, bind] = useDraft({
    ...packDraft(record),
    requiresSun: record?.requiresSun ?? false,
  });
  return (
    <FormDialog
      wide
      title={record ? "Edit question pack" : "New question pack"}
      submitLabel="Save"
      onSubmit={() => saveRecord(ROUTES.questionPacks, record?.id, { ...draft, questionIds })}
      onClose={onClose}
    >
      <PackFields bind={bind} />
      <RequiresSun {...bind("requiresSun")} />
      <OrderedList
        value={questionIds}
        onValue={setQuestionIds}
        keyOf={(id) => id}
        nameOf={(_, position) => `question ${position}`}
      >
        {(id) => <RecordName route={ROUTES.questions} id={id} />}
      </OrderedList>
      <SearchField label="Find a question to add" value={title} onValue={setTitle} />
      <Choices<Question>
        heading="Questions"
        route={ROUTES.questions}
        filters={{ title }}
        describe={(question) => [question.title, question.promptText]}
        onPick={({ id }) => setQuestionIds([...new Set([...questionIds, id])])}
      />
    </FormDialog>
  );
}
