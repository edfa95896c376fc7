import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ImportFault, ImportReport } from "../../../schema/values/card-import.ts";
import { api, messageOf, type Query, Refusal, withQuery } from "../../api/client.ts";
import { Button } from "../../ui/button.tsx";
import { counted, formatNumber } from "../../ui/format.ts";
import { Panel } from "../../ui/layout.tsx";
import { Loading, Notice } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { Stat } from "../parts/stat.tsx";
import { ROUTES } from "../records.ts";

type Outcome = ImportReport | { refusal: string; faults: ImportFault[] };

async function send(file: File, query: Query): Promise<Outcome> {
  try {
    return await api.upload<ImportReport>(withQuery(`${ROUTES.cards}/import`, query), file);
  } catch (error) {
    const details =
      error instanceof Refusal ? (error.data as { faults?: ImportFault[] } | null) : null;
    return { refusal: messageOf(error), faults: details?.faults ?? [] };
  }
}

/** A dry run of the file, again whenever an option changes, and then the real one on request. */
export function ImportPreview({ file, options }: { file: File; options: Query }): VNode {
  const [outcome, setOutcome] = useState<Outcome>();

  useEffect(() => {
    let wanted = true;
    setOutcome(undefined);
    send(file, { ...options, dryRun: true }).then((result) => wanted && setOutcome(result));
    return () => {
      wanted = false;
    };
  }, [file, options]);

  return (
    <Panel title={file.name}>
      {outcome === undefined && <Loading />}
      {outcome && "refusal" in outcome && (
        <>
          <Notice tone="bad">{outcome.refusal}</Notice>
          {outcome.faults.length > 0 && (
            <Table
              label="Faults by line"
              rows={outcome.faults}
              rowKey={({ line, cause }) => `${line} ${cause}`}
              columns={[
                { heading: "Where", cell: ({ line }) => `Line\u00a0${line}` },
                { heading: "Fault", cell: ({ cause }) => cause },
              ]}
            />
          )}
        </>
      )}
      {outcome && "created" in outcome && (
        <Report report={outcome} onImport={() => send(file, options).then(setOutcome)} />
      )}
    </Panel>
  );
}

function Report({ report, onImport }: { report: ImportReport; onImport(): Promise<void> }): VNode {
  const changes = report.created + report.updated;
  return (
    <>
      <div role="status">
        <Notice tone={report.dryRun ? "info" : "good"}>
          {report.dryRun
            ? "This is a preview. Nothing has been saved yet."
            : `Imported ${counted(changes, "card")}.`}
        </Notice>
      </div>
      <div class="grid pairs">
        <Stat value={formatNumber(report.created)} caption="new" />
        <Stat value={formatNumber(report.updated)} caption="changed" />
        <Stat value={formatNumber(report.unchanged)} caption="unchanged" />
      </div>
      {report.warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
      {report.dryRun && changes > 0 && (
        <div class="row form-actions">
          <Button kind="primary" onClick={onImport}>{`Import ${counted(changes, "card")}`}</Button>
        </div>
      )}
    </>
  );
}
