//! Imports point one way, as `docs/architecture.md` says.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

/// Each may import only from itself and from those before it.
const LAYERS: &[&str] = &[
    "base",
    "text",
    "image",
    "checksum",
    "codec",
    "formats",
    "recipe",
    "findings",
    "pipeline",
    "report",
    "api",
    "engine",
    "cli",
    "web",
    "ui::state",
    "ui::widgets",
    "ui::client",
    "ui::panels",
    "ui::mounted",
    "ui",
    "invariants",
];

/// Files that hold nothing but tests or an entry point.
const LEFT_OUT: [&str; 5] = ["lib", "bin", "properties", "tests", "generated"];

/// A module's path, such as `codec::read`.
type Module = String;

fn within(module: &str, name: &str) -> Module {
    if module.is_empty() { name.to_owned() } else { format!("{module}::{name}") }
}

fn parent(module: &str) -> &str {
    module.rsplit_once("::").map_or("", |(parent, _)| parent)
}

fn is_in(module: &str, layer: &str) -> bool {
    module == layer || module.starts_with(&format!("{layer}::"))
}

/// Each module's code, less its comments and its tests.
fn gather(folder: &Path, module: &str, found: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = if name == "mod" { module.to_owned() } else { within(module, name) };
        if LEFT_OUT.contains(&name) {
            continue;
        } else if path.is_dir() {
            gather(&path, &own, found);
        } else {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|&line| line != "mod tests {");
            found.insert(
                own,
                lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"),
            );
        }
    }
}

fn sources() -> BTreeMap<Module, String> {
    let mut found = BTreeMap::new();
    gather(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut found);
    found
}

/// The modules that each module names in a path.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let sources = sources();
    let resolve = |module: &str, path: &str| {
        let mut target = match path.split_once("::")? {
            ("crate", rest) => rest.to_owned(),
            ("super", rest) => within(parent(module), rest),
            _ => within(module, path),
        };
        while !target.is_empty() && !sources.contains_key(&target) {
            target = parent(&target).to_owned();
        }
        // What the crate's root exports is the API.
        Some(if target.is_empty() { "api".to_owned() } else { target }).filter(|target| target != module)
    };
    let of = |module: &str, code: &str| {
        // A macro's `$crate` paths are its users' imports.
        let paths = code.split(|c: char| !c.is_alphanumeric() && !"_:$".contains(c));
        let siblings =
            code.split("super::{").skip(1).flat_map(|rest| rest.split('}').next().unwrap().split(','));
        let paths = paths
            .filter(|&path| path != "super::")
            .map(str::to_owned)
            .chain(siblings.map(|name| format!("super::{}", name.trim())));
        paths.filter_map(|path| resolve(module, &path)).collect()
    };
    sources.iter().map(|(module, code)| (module.clone(), of(module, code))).collect()
}

#[test]
fn no_layer_imports_a_later_one() {
    let layer = |module: &str| {
        LAYERS.iter().position(|layer| is_in(module, layer)).unwrap_or_else(|| panic!("{module}"))
    };
    let imports = imports();
    assert!(imports["pipeline::route"].contains("codec") && imports["codec::read"].contains("codec::reader"));
    for (module, targets) in &imports {
        for target in targets {
            assert!(layer(target) <= layer(module), "{module} imports {target}");
        }
    }
}

/// The shortest way from a module back to itself.
fn circle<'a>(start: &'a str, imports: &'a BTreeMap<Module, BTreeSet<Module>>) -> Option<String> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        for target in imports[way[way.len() - 1]].iter().filter(|&target| seen.insert(target)) {
            if target == start {
                return Some(way.join(" → "));
            }
            ways.push_back([&way[..], &[target]].concat());
        }
    }
    None
}

#[test]
fn there_is_no_import_circle() {
    let imports = imports();
    let circles: Vec<String> = imports.keys().filter_map(|module| circle(module, &imports)).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn neither_the_codec_nor_the_interface_knows_a_format() {
    let sources = sources();
    let in_formats = sources.iter().filter(|(module, _)| is_in(module, "formats"));
    let lines = in_formats.flat_map(|(_, code)| code.lines());
    let ids: Vec<&str> = lines
        .filter_map(|line| line.strip_prefix("    id: ")?.strip_suffix(','))
        .filter(|id| id.starts_with('"'))
        .collect();
    assert!(ids.contains(&"\"intel\""));
    for (module, targets) in
        imports().iter().filter(|(module, _)| is_in(module, "codec") || is_in(module, "ui"))
    {
        assert_eq!(ids.iter().find(|&id| sources[module].contains(id)), None, "{module}");
        let is_core = |target: &&Module| is_in(target, "codec") || is_in(target, "formats");
        assert!(is_in(module, "codec") || targets.iter().find(is_core).is_none(), "{module}");
    }
}
