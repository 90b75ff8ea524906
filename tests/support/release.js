// Gives access to the release files built by `cargo xtask package`.

import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, folder } from "./tools.js";

/** Copies the release file whose name ends with `suffix` out of the checkout. Returns the path of the copy. */
export function released(suffix) {
  const name = readdirSync(join(ROOT, "release")).find((entry) => entry.endsWith(suffix));
  const path = join(folder(), name);
  cpSync(join(ROOT, "release", name), path);
  return path;
}
