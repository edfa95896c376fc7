import type { VNode } from "preact";
import { api } from "../../api/client.ts";
import { useResource } from "../../api/use-resource.ts";
import { navigate } from "../../shell/router.tsx";
import { Button } from "../../ui/button.tsx";
import { useConfirm } from "../../ui/feedback.tsx";
import { Badge } from "../../ui/states.tsx";

/** What a list's dialog is open on. */
export type Editing<Row> = Row | "new" | undefined;

/** What a dialog needs to change a record, or to create one when it is given none. */
export interface EditorProps<Row> {
  record: Row | undefined;
  onClose(): void;
}

/** Creates a record, or changes the one that has this id. */
export function saveRecord(
  route: string,
  id: number | undefined,
  fields: object,
): Promise<unknown> {
  return id === undefined ? api.post(route, fields) : api.put(route, { id, ...fields });
}

interface DeleteButtonProps {
  route: string;
  id: number | string;
  name: string;
  consequence: string;
  /** On a record's own page: where to go once it is gone. */
  leaveTo?: string;
}

export function DeleteButton({ route, id, name, consequence, leaveTo }: DeleteButtonProps): VNode {
  const confirm = useConfirm();
  function ask(): void {
    confirm({
      title: `Delete ${name}?`,
      message: `${consequence} This cannot be undone.`,
      action: "Delete",
      run: () => api.delete(route, [id]).then(() => leaveTo && navigate(leaveTo)),
      done: `Deleted ${name}`,
    });
  }
  return (
    <Button kind={leaveTo ? "danger" : "quiet"} icon="trash" iconOnly={!leaveTo} onClick={ask}>
      {leaveTo ? "Delete" : `Delete ${name}`}
    </Button>
  );
}

export function RowActions({ onEdit, ...record }: DeleteButtonProps & { onEdit(): void }): VNode {
  return (
    <>
      <Button kind="quiet" icon="edit" iconOnly onClick={onEdit}>{`Edit ${record.name}`}</Button>
      <DeleteButton {...record} />
    </>
  );
}

export function ActiveBadge({ active }: { active: boolean }): VNode {
  return <Badge tone={active ? "good" : "plain"}>{active ? "Active" : "Off"}</Badge>;
}

/** The name of a record that a row knows only by its id. */
export function RecordName({ route, id }: { route: string; id: number }): VNode {
  const { data } = useResource<{ name?: string; title?: string; email?: string }>(`${route}/${id}`);
  return <span>{data?.name ?? data?.title ?? data?.email ?? `#${id}`}</span>;
}
