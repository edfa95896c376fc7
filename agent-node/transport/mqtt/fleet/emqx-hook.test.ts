import { expect, test } from "vitest";
import { identity, runBridge } from "../../../../tests/support/bridge.ts";
import { signedId } from "../../../../tests/support/wired-fleet.ts";

/** What EMQX would be told, by a host that has revoked toy 3. */
async function ask(login) {
  const { bridge, server, notify } = await runBridge();
  notify({ type: "toy.revoked", ...identity(3, 1) });
  server.on("request", async (request, response) => {
    const { status, body } = await bridge.authenticate(request);
    response.writeHead(status, { connection: "close" }).end(body);
  });
  const url = `http://127.0.0.1:${server.address().port}`;
  const response = await fetch(url, { method: "POST", body: JSON.stringify(login) });
  expect(response.status).toBe(200);
  return response.json();
}

test("a toy is let in, to its own two topics and no other", async () => {
  expect(await ask({ clientid: signedId(), password: identity().token })).toEqual({
    result: "allow",
    is_superuser: false,
    acl: [
      { permission: "allow", action: "publish", topic: "device-server", retain: false },
      { permission: "allow", action: "subscribe", topic: `devices/p2p/${signedId()}` },
      { permission: "deny", action: "all", topic: "#" },
      { permission: "deny", action: "all", topic: "$SYS/#" },
    ],
  });
});

test.each([
  ["no password", { clientid: signedId() }],
  ["another toy's password", { clientid: signedId(), password: identity(2).token }],
  ["an altered client id", { clientid: `${signedId()}x`, password: identity().token }],
  ["revoked credentials", { clientid: signedId(3), password: identity(3).token }],
  ["no client id", {}],
  ["too much to say", { clientid: signedId(), password: identity().token, more: "x".repeat(5000) }],
])("a login with %s is denied", async (_fault, login) => {
  expect((await ask(login)).result).toBe("deny");
});

test("a host's login is left to the broker", async () => {
  expect(await ask({ clientid: "cheeko-host-1", password: "x" })).toEqual({ result: "ignore" });
});
