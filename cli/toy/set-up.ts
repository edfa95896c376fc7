import * as z from "zod";
import type { SoftwareToy } from "../../simulator/software-toy.ts";
import { AdminClient } from "../admin-client.ts";
import { CommandError } from "../command.ts";
import { tell } from "./narrate.ts";
import type { Plan } from "./plan.ts";

const TOYS_PATH = "/toy/device";

/** Boots the toy, pairs it, and moves it to the transport that the plan names. */
export async function setUp(toy: SoftwareToy, plan: Plan): Promise<void> {
  await bootAndPair(toy, plan);
  const showedCode = toy.bootSteps.some(({ type }) => type === "activation");
  if (plan.pair === "admin" && !showedCode) {
    await claim({ macAddress: toy.mac }, plan);
  }
  const { transport } = plan;
  if (transport && transport !== toy.transport) {
    const change = { macAddress: toy.mac, transport };
    await AdminClient.fromFlags(plan).call("PUT", TOYS_PATH, z.unknown(), change);
    tell(`The edge now gives this toy ${transport}. Restarting.`);
    await toy.boot();
  }
}

function bootAndPair(toy: SoftwareToy, plan: Plan): Promise<unknown> {
  return new Promise((resolve, reject) => {
    toy.on("boot", (step) => {
      if (step.type === "activation" && step.code !== undefined) {
        pair(step.code, plan).catch(reject);
      }
    });
    toy.boot().then(resolve, reject);
  });
}

async function pair(code: string, plan: Plan): Promise<void> {
  if (plan.pair === "admin") {
    await claim({ code }, plan);
  } else if (plan.pair === "wait") {
    tell(`Waiting for someone to claim code ${code}.`);
  } else {
    throw new CommandError(
      `The toy needs pairing, with code ${code}. Add --pair wait or --pair admin.`,
    );
  }
}

async function claim(toy: { code: string } | { macAddress: string }, plan: Plan): Promise<void> {
  await AdminClient.fromFlags(plan).call("POST", `${TOYS_PATH}/claim`, z.unknown(), toy);
  tell("Claimed with the admin token.");
}
