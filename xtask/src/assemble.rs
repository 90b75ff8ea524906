//! Makes `dist/` from Trunk's output and `static/`.
//!
//! Files in `assets/` are named for their contents, so no cache can mix two versions.

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use crate::shell::{Run, command, empty_folder, files_in, root};

/// What the bundles import from `#build`. Each is set as soon as it is known.
const CONSTANTS: [&str; 7] =
    ["UI_WASM", "ENGINE_WASM", "API_WASM", "WORKER_SOURCE", "STYLES", "ELEMENT_SCRIPT", "PRECACHE"];

const POLICY: &str = "default-src 'none'; base-uri 'none'; form-action 'none'";

struct Site {
    dist: PathBuf,
    constants: Vec<(&'static str, String)>,
}

/// A file's hash, as a Content-Security-Policy and subresource integrity spell it.
fn integrity(contents: &[u8]) -> String {
    format!("sha256-{}", BASE64_STANDARD.encode(Sha256::digest(contents)))
}

/// `text` as a JavaScript string.
fn literal(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r")
    )
}

fn fill(template: &str, slots: &[(&str, &str)]) -> String {
    slots.iter().fold(template.to_owned(), |page, (slot, value)| page.replace(slot, value))
}

impl Site {
    fn put(&self, path: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = self.dist.join(path);
        fs::create_dir_all(path.parent().unwrap_or(&self.dist))?;
        Ok(fs::write(path, contents)?)
    }

    /// Adds a file to `assets/`, and gives its path.
    fn asset(&self, stem: &str, extension: &str, contents: impl AsRef<[u8]>) -> Result<String> {
        let hash: String = Sha256::digest(&contents)[..5].iter().map(|byte| format!("{byte:02x}")).collect();
        let path = format!("assets/{stem}-{hash}.{extension}");
        self.put(&path, contents).map(|()| path)
    }

    fn define(&mut self, name: &'static str, value: &str) {
        self.constants.push((name, literal(value)));
    }

    fn bundle(&self, entry: &str, format: &str) -> Result<String> {
        let value = |name| {
            self.constants.iter().find(|constant| constant.0 == name).map_or("\"\"", |constant| &constant.1)
        };
        let module = CONSTANTS
            .map(|name| format!("/** @type {{string}} */\nexport const {name} = {};\n", value(name)));
        fs::write(root().join("target/site/build.js"), module.concat())?;
        let options = "--bundle --minify --charset=utf8 --target=es2020 --log-level=error";
        command(&format!("esbuild static/{entry} {options} --format={format}")).read()
    }
}

pub fn assemble() -> Result<()> {
    let mut site = Site { dist: root().join("dist"), constants: Vec::new() };
    empty_folder(&site.dist)?;
    let (trunk, statics) = (root().join("target/site/trunk"), root().join("static"));
    let [ui, engine, api] =
        ["ui", "worker", "api"].map(|name| fs::read(trunk.join(format!("hexdrop-{name}_bg.wasm"))));
    let (ui, engine) = (ui?, engine?);
    let styles = site.bundle("css/hexdrop.css", "esm")?;

    let mut offline = vec![site.asset("ui", "wasm", &ui)?, site.asset("engine", "wasm", &engine)?];
    site.define("UI_WASM", &offline[0]);
    site.define("ENGINE_WASM", &offline[1]);
    site.define("API_WASM", &site.asset("api", "wasm", api?)?);
    site.define("WORKER_SOURCE", &site.bundle("js/worker.js", "iife")?);
    site.define("STYLES", &styles);

    // The library, the element and the iframe page.
    site.define("ELEMENT_SCRIPT", &site.asset("element", "js", site.bundle("js/element-view.js", "esm")?)?);
    site.put("hexdrop.js", site.bundle("js/hexdrop.js", "esm")?)?;
    site.put("hexdrop.d.ts", fs::read(statics.join("js/api.d.ts"))?)?;
    site.put("package.json", "{ \"type\": \"module\" }\n")?;
    let style_sheet = site.asset("app", "css", &styles)?;
    site.put("embed.js", site.bundle("js/embed.js", "esm")?)?;
    site.put(
        "embed.html",
        fill(&fs::read_to_string(statics.join("embed.html"))?, &[("{{styles}}", &style_sheet)]),
    )?;

    // The single file.
    let page = fs::read_to_string(trunk.join("index.html"))?;
    let script = site.bundle("js/single.js", "iife")?;
    ensure!(!script.contains("</script") && !script.contains("<!--"), "the script cannot be put inline");
    let (script_hash, style_hash) = (integrity(script.as_bytes()), integrity(styles.as_bytes()));
    let policy = format!(
        "{POLICY}; script-src '{script_hash}' 'wasm-unsafe-eval'; style-src '{style_hash}'; img-src data:; worker-src blob:"
    );
    let icon = BASE64_STANDARD.encode(fs::read(statics.join("icons/icon.svg"))?);
    let head =
        format!("<link rel=\"icon\" href=\"data:image/svg+xml;base64,{icon}\"><style>{styles}</style>");
    let module = |name: &str, bytes: &[u8]| {
        format!("<script type=\"text/plain\" id=\"{name}-wasm\">{}</script>", BASE64_STANDARD.encode(bytes))
    };
    let scripts = format!("{}{}<script>{script}</script>", module("ui", &ui), module("engine", &engine));
    site.put(
        "hexdrop.html",
        fill(&page, &[("{{policy}}", &policy), ("<!--head-->", &head), ("<!--scripts-->", &scripts)]),
    )?;

    // The app.
    let script = site.asset("app", "js", site.bundle("js/app.js", "esm")?)?;
    let own = ["style", "img", "connect", "manifest"].map(|kind| format!("; {kind}-src 'self'")).concat();
    let policy = format!("{POLICY}; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:{own}");
    let head = format!(
        "<link rel=\"icon\" href=\"icons/icon.svg\"><link rel=\"apple-touch-icon\" href=\"icons/icon-192.png\">\
         <link rel=\"manifest\" href=\"manifest.webmanifest\"><link rel=\"stylesheet\" href=\"{style_sheet}\">"
    );
    let scripts = format!("<script type=\"module\" src=\"{script}\"></script>");
    site.put(
        "index.html",
        fill(&page, &[("{{policy}}", &policy), ("<!--head-->", &head), ("<!--scripts-->", &scripts)]),
    )?;
    offline.extend([script, style_sheet, "index.html".to_owned()]);
    for path in files_in(&statics)?
        .into_iter()
        .filter(|path| path.starts_with("icons/") || path == "manifest.webmanifest")
    {
        site.put(&path, fs::read(statics.join(&path))?)?;
        offline.push(path);
    }

    let mut precache = Vec::new();
    for path in offline {
        precache.push(format!("{path} {}", integrity(&fs::read(site.dist.join(&path))?)));
    }
    site.define("PRECACHE", &precache.join("\n"));
    site.put("sw.js", site.bundle("js/service-worker.js", "iife")?)
}
