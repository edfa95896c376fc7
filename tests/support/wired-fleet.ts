import { createContext } from "../../agent-node/transport/context.ts";
import { FleetMember, HOSTS_TOPIC } from "../../agent-node/transport/mqtt/fleet/member.ts";
import { ToyRegistry } from "../../agent-node/transport/toy/registry.ts";
import { issueSignedClientId } from "../../schema/values/toy-credentials.ts";
import { bridgeDeps, identity, TOY_SECRET } from "./bridge.ts";
import { ManualClock } from "./manual-clock.ts";

export function signedId(number = 1, generation = 0) {
  return issueSignedClientId([TOY_SECRET], identity(number, generation), "one");
}

/** Hosts around a queue that hands every message to each of them in order, as a broker does. */
export function wiredFleet() {
  const clock = new ManualClock();
  const hosts = new Set();
  const queue = [];
  const delivered = [];

  function flush() {
    for (let next = queue.shift(); next; next = queue.shift()) {
      delivered.push(next);
      for (const { member } of hosts) {
        member.receive(next.topic, Buffer.from(JSON.stringify(next.message)));
      }
    }
  }

  function publish(topic, message) {
    queue.push({ topic, message });
    flush();
  }

  function wait(seconds) {
    for (let second = 0; second < seconds; second++) {
      flush();
      clock.advance(1000);
    }
    flush();
  }

  function addHost(name, { joinSeconds = 1 } = {}) {
    const deps = bridgeDeps({}, clock);
    const context = createContext(deps);
    const registry = new ToyRegistry(context);
    const channel = { description: { by: name }, reachable: true, flush() {}, close() {} };
    const member = new FleetMember({
      host: name,
      context,
      registry: registry,
      udp: { openChannel: () => channel },
      publish: (topic, message) =>
        hosts.has(host) && queue.push({ topic, message: structuredClone(message) }),
    });
    const host = {
      ...deps,
      member,
      registry,
      vanish: () => hosts.delete(host),
      kill() {
        host.vanish();
        publish(HOSTS_TOPIC, { type: "gone", host: name });
      },
      drain() {
        context.draining = true;
        member.handOver();
        flush();
      },
    };
    hosts.add(host);
    member.join();
    wait(joinSeconds);
    return host;
  }

  function toy(number = 1, clientId = signedId(number)) {
    let seen = 0;
    /** The replies since this was last asked. */
    function news() {
      const replies = delivered
        .slice(seen)
        .filter(({ topic }) => topic === `devices/p2p/${clientId}`);
      seen = delivered.length;
      return replies.map(({ message }) => message);
    }
    function send(message) {
      publish(`devices/up/${clientId}`, message);
      return news();
    }
    return { news, send, hello: () => send({ type: "hello" }) };
  }

  return { addHost, toy, publish, wait };
}
