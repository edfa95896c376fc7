import type { VNode } from "preact";
import type { output } from "zod";
import type { ConversationHour as ConversationRow } from "../../../workers/console/feature.ts";
import { Chart } from "../../ui/chart.tsx";
import { formatNumber } from "../../ui/format.ts";
import { Panel } from "../../ui/layout.tsx";
import { Stat } from "../parts/stat.tsx";
import { type Period, sumOf } from "./periods.ts";

/** The boot checks of one hour. */
export type BootHour = Record<"hour" | "boots" | "newToys", number>;
/** The card taps of one hour, by outcome. */
export type TapHour = Record<"hour" | "known" | "unknown" | "failed", number>;
/** The conversations of one hour. */
export type ConversationHour = output<typeof ConversationRow>;

interface MetricProps<Row> {
  title: string;
  /** The headline figure; by default the sum of all that the chart shows. */
  value?: string;
  caption: string;
  periods: Period<Row>[];
  series: Record<string, (rows: Row[]) => number | null>;
}

export function Metric<Row>({ title, value, caption, periods, series }: MetricProps<Row>): VNode {
  const measured = Object.entries(series).map(([name, measure]) => ({
    name,
    values: periods.map(({ rows }) => measure(rows)),
  }));
  const total = measured
    .flatMap(({ values }) => values)
    .reduce((sum: number, one) => sum + (one ?? 0), 0);
  return (
    <Panel>
      <div>
        <h2 class="eyebrow">{title}</h2>
        <Stat value={value ?? formatNumber(total)} caption={caption} />
      </div>
      <Chart title={title} labels={periods.map(({ label }) => label)} series={measured} />
    </Panel>
  );
}

export function Boots({ periods }: { periods: Period<BootHour>[] }): VNode {
  return (
    <Metric
      title="Boots"
      caption="in all"
      periods={periods}
      series={{
        "Known toys": (rows) => sumOf(rows, "boots") - sumOf(rows, "newToys"),
        "New toys": (rows) => sumOf(rows, "newToys"),
      }}
    />
  );
}

export function Taps({ periods }: { periods: Period<TapHour>[] }): VNode {
  return (
    <Metric
      title="Card taps"
      caption="in all"
      periods={periods}
      series={{
        Known: (rows) => sumOf(rows, "known"),
        Unknown: (rows) => sumOf(rows, "unknown"),
      }}
    />
  );
}

function meanFirstAudio(rows: ConversationHour[]): number | null {
  const timed = sumOf(rows, "timedConversations");
  return timed === 0 ? null : Math.round(sumOf(rows, "firstAudioTotalMs") / timed);
}

export function Conversations({
  periods,
}: {
  periods: Period<ConversationHour & { failedTaps: number }>[];
}): VNode {
  const mean = meanFirstAudio(periods.flatMap(({ rows }) => rows));
  return (
    <>
      <Metric
        title="Conversations"
        caption="in all"
        periods={periods}
        series={{ Begun: (rows) => sumOf(rows, "conversations") }}
      />
      <Metric
        title="Time to first audio"
        value={mean === null ? "—" : `${formatNumber(mean)} ms`}
        caption="on average"
        periods={periods}
        series={{ Milliseconds: meanFirstAudio }}
      />
      <Metric
        title="Token use"
        caption="in all"
        periods={periods}
        series={{
          Input: (rows) => sumOf(rows, "inputTokens"),
          Output: (rows) => sumOf(rows, "outputTokens"),
        }}
      />
      <Metric
        title="Errors"
        caption="in all"
        periods={periods}
        series={{
          "Voice model": (rows) => sumOf(rows, "modelFailures"),
          "Card lookups": (rows) => sumOf(rows, "failedTaps"),
        }}
      />
    </>
  );
}
