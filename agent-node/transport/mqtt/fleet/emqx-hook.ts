import { buffer } from "node:stream/consumers";
import * as z from "zod";
import {
  downlinkTopic,
  readMqttClientId,
  UPLINK_TOPIC,
} from "../../../../schema/values/toy-credentials.ts";
import { type Endpoint, jsonReply } from "../../../platform/http.ts";
import { readJson } from "../../../platform/json.ts";
import type { ToyRegistry } from "../../toy/registry.ts";

const MAX_LOGIN_BYTES = 4096;
const Login = z.object({ clientid: z.string(), password: z.string().default("") });

/** EMQX's HTTP authenticator. It reads any status but 200 as "ignore", so a refusal is a 200 too. */
export function emqxHook(registry: ToyRegistry): Endpoint {
  return async (request) => {
    const fits = Number(request.headers["content-length"]) <= MAX_LOGIN_BYTES;
    const login = fits ? readJson(Login, await buffer(request)) : undefined;
    const reason = `Expected JSON of at most ${MAX_LOGIN_BYTES} bytes, with clientid and password`;
    return jsonReply(200, login ? judge(registry, login) : { result: "deny", reason });
  };
}

function judge(registry: ToyRegistry, { clientid, password }: z.infer<typeof Login>): object {
  // Hosts and operators are left to EMQX's next authenticator.
  if (!readMqttClientId(clientid)) {
    return { result: "ignore" };
  }
  const toy = registry.identifyClient(clientid);
  if (!toy || !registry.identify(password, toy.mac)) {
    return { result: "deny" };
  }
  return {
    result: "allow",
    is_superuser: false,
    acl: [
      { permission: "allow", action: "publish", topic: UPLINK_TOPIC, retain: false },
      { permission: "allow", action: "subscribe", topic: downlinkTopic(clientid) },
      // What matches no rule would go on to the broker's own, which allow it by default.
      { permission: "deny", action: "all", topic: "#" },
      { permission: "deny", action: "all", topic: "$SYS/#" },
    ],
  };
}
