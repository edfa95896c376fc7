import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { NewPassword } from "../../account/new-password.tsx";
import { useSearchParam } from "../../shell/router.tsx";
import { Button } from "../../ui/button.tsx";
import { FormDialog } from "../../ui/dialog.tsx";
import { Select, TextField } from "../../ui/fields.tsx";
import { useDraft } from "../../ui/form.tsx";
import { formatTime } from "../../ui/format.ts";
import { Panel } from "../../ui/layout.tsx";
import { Badge, EmptyState } from "../../ui/states.tsx";
import { type Column, PagedTable } from "../../ui/table.tsx";
import { AccountsHeader } from "../parts/headers.tsx";
import { type Editing, type EditorProps, RowActions, saveRecord } from "../parts/record.tsx";
import { SearchField } from "../parts/search-field.tsx";
import { type Account, ROUTES } from "../records.ts";

const ROLES = [
  ["parent", "Parent"],
  ["admin", "Admin"],
] as const;

const COLUMNS: Column<Account>[] = [
  { heading: "Email", cell: ({ email }) => email },
  {
    heading: "Role",
    cell: ({ role }) =>
      role === "admin" ? <Badge tone="info">Admin</Badge> : <Badge>Parent</Badge>,
  },
  { heading: "Joined", cell: ({ createdAt }) => formatTime(createdAt) },
];

export function Accounts(): VNode {
  const [email, setEmail] = useSearchParam("email");
  const [role, setRole] = useSearchParam("role");
  const [editing, setEditing] = useState<Editing<Account>>();
  return (
    <>
      <AccountsHeader lead="Admins reach everything. Parents reach only their own family.">
        <Button kind="primary" icon="plus" onClick={() => setEditing("new")}>
          New account
        </Button>
      </AccountsHeader>
      <Panel>
        <div class="grid pairs">
          <SearchField label="Search by email" value={email} onValue={setEmail} />
          <Select label="Role" options={[["", "Any"], ...ROLES]} value={role} onValue={setRole} />
        </div>
        <PagedTable
          label="Accounts"
          path={`${ROUTES.accounts}/page`}
          filters={{ email, role }}
          columns={COLUMNS}
          rowKey={({ id }) => id}
          actions={(account) => (
            <RowActions
              route={ROUTES.accounts}
              id={account.id}
              name={account.email}
              consequence="Their toys, children's profiles and conversations go too."
              onEdit={() => setEditing(account)}
            />
          )}
          empty={<EmptyState icon="person" title="No accounts" />}
        />
      </Panel>
      {editing && (
        <AccountDialog
          record={editing === "new" ? undefined : editing}
          onClose={() => setEditing(undefined)}
        />
      )}
    </>
  );
}

function AccountDialog({ record, onClose }: EditorProps<Account>): VNode {
  const [draft, bind] = useDraft({
    email: record?.email ?? "",
    role: record?.role ?? "parent",
    password: "",
  });
  const save = (): Promise<unknown> =>
    saveRecord(ROUTES.accounts, record?.id, { ...draft, password: draft.password || undefined });
  return (
    <FormDialog
      title={record ? "Edit account" : "New account"}
      submitLabel="Save"
      onSubmit={save}
      onClose={onClose}
    >
      <TextField label="Email" type="email" required {...bind("email")} />
      <Select label="Role" options={ROLES} {...bind("role")} />
      {record ? (
        <NewPassword
          label="New password"
          required={false}
          hint="Leave empty to keep it. A new one signs them out and revokes their tokens."
          {...bind("password")}
        />
      ) : (
        <NewPassword label="Password" {...bind("password")} />
      )}
    </FormDialog>
  );
}
