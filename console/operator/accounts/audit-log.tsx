import type { VNode } from "preact";
import { useSearchParam } from "../../shell/router.tsx";
import { formatTime } from "../../ui/format.ts";
import { Panel } from "../../ui/layout.tsx";
import { EmptyState } from "../../ui/states.tsx";
import { type Column, PagedTable } from "../../ui/table.tsx";
import { AccountsHeader } from "../parts/headers.tsx";
import { SearchField } from "../parts/search-field.tsx";
import type { AuditEntry } from "../records.ts";

const COLUMNS: Column<AuditEntry>[] = [
  {
    heading: "Change",
    cell: ({ action, fields }) => (
      <>
        <code>{action}</code>
        <small>{fields.join(", ")}</small>
      </>
    ),
  },
  { heading: "Records", cell: ({ records }) => records.join(", ") || null },
  {
    heading: "Who",
    cell: ({ email, accountId }) => email ?? (accountId ? `Account ${accountId}` : "ADMIN_TOKEN"),
  },
  { heading: "When", cell: ({ createdAt }) => formatTime(createdAt) },
];

export function AuditLog(): VNode {
  const [action, setAction] = useSearchParam("action");
  const [record, setRecord] = useSearchParam("record");
  return (
    <>
      <AccountsHeader lead="Every change that an admin made in the last year." />
      <Panel>
        <div class="grid pairs">
          <SearchField
            label="Change contains"
            placeholder="firmware"
            value={action}
            onValue={setAction}
          />
          <SearchField label="Record is" placeholder="id=12" value={record} onValue={setRecord} />
        </div>
        <PagedTable
          label="Audit log"
          path="/toy/admin/audit/page"
          filters={{ action, record }}
          columns={COLUMNS}
          rowKey={({ id }) => id}
          empty={<EmptyState icon="list" title="No changes yet" />}
        />
      </Panel>
    </>
  );
}
