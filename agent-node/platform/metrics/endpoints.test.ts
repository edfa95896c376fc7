import { expect, test } from "vitest";
import { mayReadMetrics } from "./endpoints.ts";

test.each([
  ["127.0.0.1", {}, undefined, true],
  ["::1", {}, undefined, true],
  ["::ffff:127.0.0.1", {}, undefined, true],
  ["192.0.2.7", {}, undefined, false],
  ["::1:7", {}, undefined, false],
  ["127.0.0.1", { "x-forwarded-for": "192.0.2.7" }, undefined, false],
  ["127.0.0.1", {}, "token", false],
  ["192.0.2.7", { authorization: "Bearer other" }, "token", false],
  ["192.0.2.7", { authorization: "Bearer token" }, "token", true],
])("from %s with %j, when the token is %s: %s", (remoteAddress, headers, token, allowed) => {
  expect(mayReadMetrics({ headers, socket: { remoteAddress } }, token)).toBe(allowed);
});
