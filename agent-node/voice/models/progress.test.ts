import { expect, onTestFinished, test, vi } from "vitest";
import { showReports } from "./progress.ts";

function shownOn(isTTY, counts) {
  const shown = [];
  const write = (text) => shown.push(text);
  const stdout = vi.spyOn(process, "stdout", "get").mockReturnValue({ isTTY, columns: 36, write });
  onTestFinished(() => stdout.mockRestore());
  const show = showReports(write);
  show({ type: "notice", text: "Downloading." });
  for (const millions of counts) {
    show({ type: "progress", model: "acme/chat", bytes: millions * 1e6, total: 200e6 });
  }
  return shown;
}

test("a log gets at most a line for each tenth", () => {
  expect(shownOn(false, [2, 19, 20, 39, 200])).toEqual([
    "Downloading.",
    "[--------------------] 1% of 200 MB, chat",
    "[##------------------] 10% of 200 MB, chat",
    "[####################] 100% of 200 MB, chat",
  ]);
});

test("a terminal gets one bar, which fits its width", () => {
  expect(shownOn(true, [100, 101, 200])).toEqual([
    "\x1b[KDownloading.\n",
    "\x1b[K[##########----------] 50% of 200 M\r",
    "\x1b[K[####################] 100% of 200 \n",
  ]);
});
