import { parseArgs } from "node:util";
import { HttpUrl } from "../../schema/values/fields.ts";
import { readSettings } from "../../schema/values/settings.ts";
import { EdgeSettings } from "../../workers/platform/settings.ts";
import { AdminClient } from "../admin-client.ts";
import { CommandError } from "../command.ts";
import { migrateDatabase } from "../runtime/database/migrate.ts";
import { addDemoOnFirstStart } from "../start/demo/demo.ts";

export const usage = `Usage: cheeko migrate [--demo URL]

Brings the sqld or Turso database at LIBSQL_URL up to date, in one transaction. Run it before each
deployment of the edge. It changes nothing that is already up to date.

  --demo URL    Then add the demo characters and cards through the edge at URL, unless it already
                has a character. Needs ADMIN_TOKEN

LIBSQL_URL and LIBSQL_AUTH_TOKEN come from the environment or ./.env; see docs/deploy.md.`;

const DatabaseSettings = EdgeSettings.pick({ LIBSQL_URL: true, LIBSQL_AUTH_TOKEN: true });

const NO_CHARACTER = `It has no character yet, and toys need one to talk. Once the edge is deployed, add the demo
characters and cards with "cheeko migrate --demo URL", or your own with POST /toy/admin/character.`;

export async function run(args: string[]): Promise<void> {
  const { demo } = parseArgs({ args, options: { demo: { type: "string" } } }).values;
  const { LIBSQL_URL, LIBSQL_AUTH_TOKEN } = readSettings(DatabaseSettings, process.env);
  const admin = demo === undefined ? undefined : adminAt(demo);

  const { applied, hasCharacter } = await migrateDatabase(LIBSQL_URL, LIBSQL_AUTH_TOKEN);
  const { host } = new URL(LIBSQL_URL);
  console.log(`The database at ${host} is up to date. Migrations applied: ${applied}.`);

  if (!admin) {
    if (!hasCharacter) {
      console.log(NO_CHARACTER);
    }
  } else if (hasCharacter) {
    console.log("It already has a character, so the demo content was left out.");
  } else {
    await addDemoOnFirstStart(admin);
    console.log(`Added the demo characters and cards at ${admin.origin}.`);
  }
}

function adminAt(url: string): AdminClient {
  if (!HttpUrl.safeParse(url).success) {
    throw new CommandError("--demo must be the edge's http(s) URL.");
  }
  const { ADMIN_TOKEN } = readSettings(EdgeSettings.pick({ ADMIN_TOKEN: true }), process.env);
  return new AdminClient(new URL(url).origin, ADMIN_TOKEN);
}
