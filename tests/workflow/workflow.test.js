import { deepEqual, match } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createLinter } from "actionlint";

const WORKFLOW = readFileSync(new URL("../../.github/workflows/ci.yml", import.meta.url), "utf8");
const findings = async (text) => (await createLinter())(text, "ci.yml").map(({ line, message }) => `${line}: ${message}`);

test("actionlint accepts the CI workflow, and rejects a copy that names a missing job", async () => {
  deepEqual(await findings(WORKFLOW), []);
  match((await findings(WORKFLOW.replace("needs: test", "needs: tests"))).join(), /"tests" which does not exist/);
});
