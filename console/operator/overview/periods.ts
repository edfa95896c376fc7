/** The hourly rows that make one bar of a chart. */
export interface Period<Row> {
  label: string;
  rows: Row[];
}

/** Hourly rows as the bars of a chart: one each, or by the viewer's own days. */
export function periodsOf<Row extends { hour: number }>(rows: Row[], days: number): Period<Row>[] {
  const format = new Intl.DateTimeFormat(
    undefined,
    days > 1
      ? { day: "numeric", month: "short" }
      : { weekday: "short", hour: "numeric", minute: "2-digit" },
  );
  const periods: Period<Row>[] = [];
  for (const row of rows) {
    const label = format.format(row.hour);
    const last = periods.at(-1);
    if (last?.label === label) {
      last.rows.push(row);
    } else {
      periods.push({ label, rows: [row] });
    }
  }
  // The hours reach back into a day that they do not cover whole.
  return days > 1 ? periods.slice(-days) : periods;
}

export function sumOf<Field extends string>(rows: Record<Field, number>[], field: Field): number {
  return rows.reduce((sum, row) => sum + row[field], 0);
}
