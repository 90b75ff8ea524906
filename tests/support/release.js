// What `cargo xtask package` has made.

import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, folder } from "./tools.js";

/** A copy, outside the checkout, of the released file whose name has this ending. */
export function released(ending) {
  const name = readdirSync(join(ROOT, "release")).find((entry) => entry.endsWith(ending));
  const path = join(folder(), name);
  cpSync(join(ROOT, "release", name), path);
  return path;
}
