import { mkdirSync, writeFileSync } from "node:fs";
import { packagePath } from "../../package-root.ts";
import { bundleConsole } from "./console.ts";

// For wrangler and Deno, which find `#console-assets` through `imports` in package.json.
mkdirSync(packagePath("dist"), { recursive: true });
writeFileSync(packagePath("dist", "console-assets.js"), await bundleConsole());
