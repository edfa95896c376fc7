import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useSearchParam } from "../../shell/router.tsx";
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
  RowActions,
  saveRecord,
} from "../parts/record.tsx";
import { SearchField } from "../parts/search-field.tsx";
import { type Question, ROUTES } from "../records.ts";

const COLUMNS: Column<Question>[] = [
  {
    heading: "Question",
    cell: (question) => (
      <>
        {question.title}
        <small>{question.promptText}</small>
      </>
    ),
  },
  { heading: "Language", cell: (question) => question.language },
  { heading: "Status", cell: (question) => <ActiveBadge active={question.active} /> },
];

export function Questions(): VNode {
  const [title, setTitle] = useSearchParam("title");
  const [editing, setEditing] = useState<Editing<Question>>();
  return (
    <>
      <CardsHeader lead="A question card asks the toy something on the child's behalf.">
        <Button kind="primary" icon="plus" onClick={() => setEditing("new")}>
          New question
        </Button>
      </CardsHeader>
      <Panel>
        <SearchField label="Search by title" value={title} onValue={setTitle} />
        <PagedTable
          label="Questions"
          path={`${ROUTES.questions}/page`}
          filters={{ title }}
          columns={COLUMNS}
          rowKey={(question) => question.id}
          actions={(question) => (
            <RowActions
              route={ROUTES.questions}
              id={question.id}
              name={question.title}
              consequence="A question that is still in use is kept."
              onEdit={() => setEditing(question)}
            />
          )}
          empty={
            <EmptyState icon="chat" title="No questions yet">
              Add one, such as "Why is the sky blue?", and map a card to it.
            </EmptyState>
          }
        />
      </Panel>
      {editing && (
        <QuestionDialog
          record={editing === "new" ? undefined : editing}
          onClose={() => setEditing(undefined)}
        />
      )}
    </>
  );
}

function QuestionDialog({ record, onClose }: EditorProps<Question>): VNode {
  const [draft, bind] = useDraft({
    title: record?.title ?? "",
    promptText: record?.promptText ?? "",
    language: record?.language ?? "",
    active: record?.active ?? true,
  });
  return (
    <FormDialog
      title={record ? "Edit question" : "New question"}
      submitLabel="Save"
      onSubmit={() => saveRecord(ROUTES.questions, record?.id, draft)}
      onClose={onClose}
    >
      <TextField label="Title" required maxLength={200} {...bind("title")} />
      <TextArea label="What the toy is asked" required maxLength={8000} {...bind("promptText")} />
      <TextField label="Language" placeholder="en" {...bind("language")} />
      <Checkbox label="Active" {...bind("active")} />
    </FormDialog>
  );
}
