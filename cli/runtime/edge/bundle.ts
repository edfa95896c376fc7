import { relative } from "node:path";
import { build, type Plugin } from "esbuild";
import { packagePath } from "../../package-root.ts";
import { bundleConsole } from "./console.ts";

/** One JavaScript file of the bundled edge. */
export interface WorkerModule {
  path: string;
  contents: string;
}

const ENTRY = "worker";

/** Hands the console over in memory, so that it is never stale and nothing is written. */
const consoleAssets: Plugin = {
  name: "console",
  setup(builder): void {
    const namespace = "console";
    builder.onResolve({ filter: /^#console-assets$/ }, () => ({ path: "assets", namespace }));
    builder.onLoad({ filter: /./, namespace }, async () => ({ contents: await bundleConsole() }));
  },
};

/** The worker as ES modules, entry first. What it imports lazily stays in modules of its own. */
export async function bundleWorker(
  entry: string = packagePath("workers", "cloudflare.ts"),
): Promise<WorkerModule[]> {
  const outdir = packagePath("dist", "worker");
  const { outputFiles } = await build({
    entryPoints: { [ENTRY]: entry },
    outdir,
    write: false,
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2024",
    platform: "browser",
    conditions: ["workerd", "worker"],
    minifyWhitespace: true,
    minifySyntax: true,
    plugins: [consoleAssets],
    logLevel: "silent",
  });
  const isEntry = (module: WorkerModule): number => Number(module.path === `${ENTRY}.js`);
  return outputFiles
    .map((file) => ({ path: relative(outdir, file.path), contents: file.text }))
    .sort((first, second) => isEntry(second) - isEntry(first));
}
