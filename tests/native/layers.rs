//! Imports point one way, as `docs/architecture.md` says.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

/// Each layer may import only from itself and from the layers before it. Cargo enforces the order of the crates.
const LAYERS: &[&str] = &[
    "hexdrop_core",
    "hexdrop_core::text",
    "hexdrop_core::image",
    "hexdrop_core::checksum",
    "hexdrop_formats::codec",
    "hexdrop_formats",
    "hexdrop_jobs::steps",
    "hexdrop_jobs::recipe",
    "hexdrop_jobs::findings",
    "hexdrop_jobs::job",
    "hexdrop_jobs::pipeline",
    "hexdrop_jobs",
    "hexdrop::api",
    "hexdrop::worker",
    "hexdrop::cli",
    "hexdrop::web",
    "hexdrop::ui::state",
    "hexdrop::ui::widgets",
    "hexdrop::ui::client",
    "hexdrop::ui::panels",
    "hexdrop::ui::mounted",
    "hexdrop::ui",
    "hexdrop::invariants",
];

/// Each crate's name and source folder.
const CRATES: [(&str, &str); 4] = [
    ("hexdrop_core", "crates/core/src"),
    ("hexdrop_formats", "crates/formats/src"),
    ("hexdrop_jobs", "crates/jobs/src"),
    ("hexdrop", "src"),
];

/// Files and folders that contain only tests, test support or an entry point.
const LEFT_OUT: [&str; 5] = ["lib", "bin", "properties", "tests", "testing"];

/// A module's path, such as `hexdrop_formats::codec::read`.
type Module = String;

fn within(module: &str, name: &str) -> Module {
    format!("{module}::{name}")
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
    for (name, folder) in CRATES {
        gather(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), name, &mut found);
    }
    found
}

/// The modules that each module names in a path.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let sources = sources();
    let resolve = |module: &str, path: &str| {
        let mut target = match path.split_once("::")? {
            ("crate", rest) => within(module.split("::").next()?, rest),
            ("hexdrop_core" | "hexdrop_formats" | "hexdrop_jobs", _) => path.to_owned(),
            ("super", rest) => within(parent(module), rest),
            _ => within(module, path),
        };
        while target.contains("::") && !sources.contains_key(&target) {
            target = parent(&target).to_owned();
        }
        // What a crate's root re-exports.
        let target = match target.as_str() {
            "hexdrop" => "hexdrop::api".to_owned(),
            "hexdrop_formats" => "hexdrop_formats::registry".to_owned(),
            _ => target,
        };
        Some(target).filter(|target| target != module && sources.contains_key(target))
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
        let containing = LAYERS.iter().enumerate().filter(|(_, layer)| is_in(module, layer));
        containing.max_by_key(|(_, layer)| layer.len()).unwrap_or_else(|| panic!("{module} is in no layer")).0
    };
    let imports = imports();
    assert!(imports["hexdrop_jobs::pipeline::read"].contains("hexdrop_formats::codec"));
    assert!(imports["hexdrop_formats::codec::read"].contains("hexdrop_formats::codec::reader"));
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
    let in_formats = sources.iter().filter(|(module, _)| is_in(module, "hexdrop_formats"));
    let lines = in_formats.flat_map(|(_, code)| code.lines());
    let ids: Vec<&str> = lines
        .filter_map(|line| line.strip_prefix("    id: ")?.strip_suffix(','))
        .filter(|id| id.starts_with('"'))
        .collect();
    assert!(ids.contains(&"\"intel\""));
    for (module, targets) in &imports() {
        let is_interface = is_in(module, "hexdrop::ui");
        if is_interface || is_in(module, "hexdrop_formats::codec") {
            assert_eq!(ids.iter().find(|&id| sources[module].contains(id)), None, "{module}");
        }
        if is_interface {
            assert_eq!(targets.iter().find(|target| is_in(target, "hexdrop_formats")), None, "{module}");
        }
    }
}
