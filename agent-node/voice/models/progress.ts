import { megabytes, type Report } from "./store.ts";

const BAR_WIDTH = 20;
const CLEAR_LINE = "\x1b[K";

export function progressLine({ model, bytes, total }: Report & { type: "progress" }): string {
  const bar = "#".repeat(Math.floor((BAR_WIDTH * bytes) / total)).padEnd(BAR_WIDTH, "-");
  const percent = Math.floor((100 * bytes) / total);
  return `[${bar}] ${percent}% of ${megabytes(total)}, ${model.split("/").at(-1)}`;
}

/** Draws a moving bar on a terminal. Anywhere else, it writes a line for each tenth. */
export function showReports(writeLine: (text: string) => void): (report: Report) => void {
  const { stdout } = process;
  let lastStep = "";
  return (report) => {
    if (report.type === "notice") {
      void (stdout.isTTY ? stdout.write(`${CLEAR_LINE}${report.text}\n`) : writeLine(report.text));
      return;
    }
    const share = report.bytes / report.total;
    const step = `${report.model} ${Math.floor(share * (stdout.isTTY ? 100 : 10))}`;
    if (step === lastStep) {
      return;
    }
    lastStep = step;
    if (stdout.isTTY) {
      // The cursor goes back, so that whatever is printed next replaces the bar.
      const line = progressLine(report).slice(0, stdout.columns - 1);
      stdout.write(`${CLEAR_LINE}${line}${share === 1 ? "\n" : "\r"}`);
    } else {
      writeLine(progressLine(report));
    }
  };
}
