import { createHash } from "node:crypto";
import { basename } from "node:path";
import { build, type Plugin } from "esbuild";
import { packagePath } from "../../package-root.ts";

/** The linter cannot tell an import of types from one of code. Here the former are already gone. */
const onlyTypesFromWorkers: Plugin = {
  name: "only types from workers",
  setup(builder): void {
    builder.onResolve({ filter: /^(\.\.\/)+workers\// }, () => ({
      errors: [{ text: "The console may take only types from workers/: use `import type`." }],
    }));
  },
};

/**
 * Builds the console into the source of one ES module, which the worker imports lazily as
 * `#console-assets`. Every runtime can import a module, so none needs a file server.
 */
export async function bundleConsole(): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: packagePath(),
    entryPoints: ["./console/main.tsx", "./console/**/*.worklet.ts"],
    entryNames: "[name]",
    outdir: "dist/console",
    write: false,
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: ["es2022", "safari16"],
    loader: { ".woff2": "dataurl", ".wasm": "binary" },
    plugins: [onlyTypesFromWorkers],
    logLevel: "silent",
  });
  const files = outputFiles
    .map((file) => ({ name: basename(file.path), text: file.text }))
    // main.css already has the styles of every lazy chunk.
    .filter(({ name }) => name === "main.css" || name.endsWith(".js"));
  const json = JSON.stringify(files.map(({ name, text }) => [name, text]));
  const version = createHash("sha256").update(json).digest("hex").slice(0, 12);
  return `export const version = "${version}";\nexport const files = new Map(${json});\n`;
}
