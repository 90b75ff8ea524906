// Builds real documentation sites from the snippets in docs/reference/docs-generators.md.

import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { CACHE, DIST, ROOT, folder, run } from "./tools.js";

const GUIDE = readFileSync(join(ROOT, "docs/reference/docs-generators.md"), "utf8");
const snippet = (generator, language) => GUIDE.split(`## ${generator}`)[1].match(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "s"))[1];
const fillerText = (paragraphs) => "Connect the programmer, hold the reset button and wait for the green light. ".repeat(4).concat("\n\n").repeat(paragraphs);

/** Returns a page that contains the snippet twice: in the initial viewport, and far below it. */
const markdown = (elements) => `# Flashing\n\n${fillerText(1)}${elements}\n## Verify\n\n${fillerText(30)}## Appendix\n\n${elements}`;
const restructured = (elements) => `Flashing\n========\n\n${fillerText(1)}${elements}\nVerify\n------\n\n${fillerText(30)}Appendix\n--------\n\n${elements}`;

function project(assets, firmware, files) {
  const root = folder();
  cpSync(DIST, join(root, assets, "hexdrop"), { recursive: true });
  cpSync(firmware, join(root, assets, "blink.hex"));
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), contents);
  }
  return root;
}

// Each function below returns the built site's folder and the path of the page that contains the elements.

export function mkdocs(firmware, theme) {
  const root = project("docs", firmware, {
    "mkdocs.yml": `site_name: Board\ntheme: ${JSON.stringify(theme)}\n${snippet("MkDocs", "yaml")}`,
    "docs/index.md": "# Home\n",
    "docs/flashing.md": markdown(snippet("MkDocs", "markdown")),
  });
  run(join(CACHE, "python/bin/mkdocs"), ["build", "--strict"], { cwd: root });
  return { site: join(root, "site"), path: "flashing/" };
}

export function sphinx(firmware, theme) {
  const root = project("_static", firmware, {
    "conf.py": `project = "Board"\nhtml_theme = "${theme}"\n${snippet("Sphinx", "python")}`,
    "index.rst": "Home\n====\n\n.. toctree::\n\n   flashing\n",
    "flashing.rst": restructured(snippet("Sphinx", "rst")),
  });
  run(join(CACHE, "python/bin/sphinx-build"), ["--fail-on-warning", ".", "_build"], { cwd: root });
  return { site: join(root, "_build"), path: "flashing.html" };
}

export function vitepress(firmware) {
  const root = project("public", firmware, {
    ".vitepress/config.mjs": snippet("VitePress", "js").replace("export default {", '$& themeConfig: { search: { provider: "local" } },'),
    "index.md": "# Home\n\n[Flashing](flashing.md)\n",
    "flashing.md": markdown(snippet("VitePress", "markdown")),
  });
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
  run(join(ROOT, "node_modules/.bin/vitepress"), ["build"], { cwd: root });
  return { site: join(root, ".vitepress/dist"), path: "flashing.html" };
}
