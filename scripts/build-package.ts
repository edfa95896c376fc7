import { globSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { transform } from "esbuild";
import { packagePath } from "../cli/package-root.ts";

/**
 * Node strips no types under node_modules, so the package carries JavaScript. Each source file
 * gets a twin at the same place under dist/, where children and threads find their entries too.
 */

const FOLDERS = [
  "agent-node",
  "chip-crypto",
  "cli",
  "schema",
  "simulator",
  "station",
  "template",
  "workers",
];
const RELATIVE_SOURCE = /"(\.\.?\/[^"\n]+)\.ts"/g;

async function compile(path: string): Promise<void> {
  const { code } = await transform(readFileSync(packagePath(path), "utf8"), {
    loader: "ts",
    sourcefile: path,
    charset: "utf8",
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  });
  const target = packagePath("dist", path.replace(/\.ts$/, ".js"));
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, code.replace(RELATIVE_SOURCE, '"$1.js"'));
}

for (const folder of FOLDERS) {
  rmSync(packagePath("dist", folder), { recursive: true, force: true });
  const sources = globSync(`${folder}/**/*.ts`, {
    cwd: packagePath(),
    exclude: ["**/*.test.ts", "**/*.d.ts"],
  });
  await Promise.all(sources.map(compile));
}
