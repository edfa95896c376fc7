import { expect, test, vi } from "vitest";
import { ageOn, profileOf } from "./child-profile.ts";

test.each([
  ["2026-03-13", "2019-03-14", 6],
  ["2026-03-14", "2019-03-14", 7],
  ["2026-02-28", "2020-02-29", 5],
  ["2026-03-01", "2020-02-29", 6],
  ["2026-03-13", "2026-03-14", 0],
])("on %s a child born on %s is %i", (today, dateOfBirth, age) => {
  expect(ageOn(today, dateOfBirth)).toBe(age);
});

test("a birthday begins at midnight where the toy is", () => {
  vi.useFakeTimers({ now: new Date("2026-03-13T19:00:00Z") });
  const ages = ["UTC", "Asia/Kolkata"].map(
    (zone) => profileOf({ dateOfBirth: "2019-03-14" }, zone).age,
  );
  vi.useRealTimers();
  expect(ages).toEqual([6, 7]);
});
