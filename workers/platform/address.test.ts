import { expect, test } from "vitest";
import { networkOf } from "./address.ts";

test.each([
  ["192.0.2.7", "192.0.2.7"],
  ["[::ffff:192.0.2.7]", "192.0.2.7"],
  ["2001:DB8:0:5::1", "2001:0db8:0000:0005"],
  ["[2001:db8::5:a:b:c:d]", "2001:0db8:0000:0005"],
  ["unknown", "unknown"],
])("%s counts as %s", (address, network) => {
  expect(networkOf(address)).toBe(network);
});
