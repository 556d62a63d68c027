// Builds dist/. Installing from a path runs this in a fresh clone, where npm has installed nothing.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const run = (command) => execSync(command, { stdio: ["ignore", process.stderr, process.stderr] });

if (!existsSync("node_modules/typescript")) {
  // The flags undo settings inherited from the npm command that is installing this package.
  run("npm ci --ignore-scripts --include=dev --prefix . --global=false --dry-run=false");
}
run("node node_modules/typescript/bin/tsc");
