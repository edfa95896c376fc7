import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatNumber } from "./format.ts";
import "./chart.css";

interface Series {
  name: string;
  /** One for each label; null where nothing was measured. */
  values: (number | null)[];
}

interface ChartProps {
  title: string;
  labels: string[];
  /** Stacked, in up to four colours. */
  series: Series[];
  format?(value: number): string;
}

/** The next of 2, 4, 6, 8, 10, 20… so that the top and the middle are whole, round numbers. */
function roundUp(value: number): number {
  const step = 2 * 10 ** Math.max(Math.ceil(Math.log10(value)) - 1, 0);
  return Math.max(Math.ceil(value / step), 1) * step;
}

function compact(value: number): string {
  return value.toLocaleString("en", { notation: "compact" });
}

/** Bars over time. The pointer or the arrow keys choose the bar whose figures are spelled out. */
export function Chart({ title, labels, series, format = formatNumber }: ChartProps): VNode {
  const [chosen, setChosen] = useState<number>();
  const last = labels.length - 1;
  const shown = Math.min(chosen ?? last, last);
  const totals = labels.map((_, at) =>
    series.reduce((sum, { values }) => sum + (values[at] ?? 0), 0),
  );
  const top = roundUp(Math.max(...totals));
  const figures = series.map(({ name, values }) => {
    const value = values[shown] ?? null;
    return `${name} ${value === null ? "—" : format(value)}`;
  });

  return (
    <figure class="chart">
      <div class="chart-scale" aria-hidden="true">
        <span>{compact(top)}</span>
        <span>{compact(top / 2)}</span>
        <span>0</span>
      </div>
      <div class="chart-bars" onPointerLeave={() => setChosen(undefined)}>
        {labels.map((label, at) => (
          <div
            key={label}
            class={at === chosen ? "chosen" : ""}
            onPointerEnter={() => setChosen(at)}
          >
            {series.map(({ name, values }, colour) => (
              <span
                key={name}
                class={`series-${colour + 1}`}
                style={{ height: `${(100 * (values[at] ?? 0)) / top}%` }}
              />
            ))}
          </div>
        ))}
        <input
          type="range"
          class="visually-hidden"
          aria-label={title}
          aria-valuetext={`${labels[shown]}: ${figures.join(", ")}`}
          max={last}
          value={shown}
          onInput={(event) => setChosen(event.currentTarget.valueAsNumber)}
        />
      </div>
      <div class="chart-span" aria-hidden="true">
        <span>{labels[0]}</span>
        <span>{labels[last]}</span>
      </div>
      <figcaption class="row small">
        <strong>{labels[shown]}</strong>
        {figures.map((figure, colour) => (
          <span key={figure}>
            <i class={`series-${colour + 1}`} /> {figure}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
