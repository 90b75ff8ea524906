//! The interface's imports point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each may import only from itself and from those before it.
const LAYERS: [&str; 5] = ["state", "widgets", "client", "panels", "mounted"];

/// A module's path below `ui`.
type Module = Vec<String>;

fn sources(folder: &Path, module: &Module, found: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let own =
            if name == "mod" { module.clone() } else { [&module[..], std::slice::from_ref(&name)].concat() };
        if path.is_file() {
            found.insert(own, std::fs::read_to_string(path).unwrap());
        } else if name != "tests" {
            sources(&path, &own, found);
        }
    }
}

/// The modules that each module names in its `use` lines.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut files = BTreeMap::new();
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/ui"), &Module::new(), &mut files);
    let resolve = |module: &Module, line: &str| {
        let path = line.trim_start_matches("pub ").strip_prefix("use ")?;
        let (mut target, rest) = match (path.strip_prefix("crate::ui::"), path.strip_prefix("super::")) {
            (Some(rest), _) => (Module::new(), rest),
            (_, Some(rest)) => (module[..module.len() - 1].to_vec(), rest),
            _ => (module.clone(), path),
        };
        target.extend(rest.split([':', ';']).filter(|word| !word.is_empty()).map(str::to_owned));
        while !files.contains_key(&target) {
            target.pop();
        }
        Some(target).filter(|target| target != module)
    };
    let of = |module: &Module, text: &str| text.lines().filter_map(|line| resolve(module, line)).collect();
    files.iter().map(|(module, text)| (module.clone(), of(module, text))).collect()
}

#[test]
fn no_layer_of_the_interface_imports_a_later_one() {
    let layer =
        |module: &Module| LAYERS.iter().position(|layer| module.first().is_some_and(|first| first == layer));
    let mut crossings = 0;
    for (module, targets) in imports().iter().filter(|(module, _)| !module.is_empty()) {
        for target in targets {
            assert!(layer(target).unwrap() <= layer(module).unwrap(), "{module:?} imports {target:?}");
            crossings += usize::from(layer(target) != layer(module));
        }
    }
    assert!(crossings > 20, "the imports were not found");
}

#[test]
fn the_interface_has_no_import_circle() {
    let mut left = imports();
    while let Some(leaf) =
        left.keys().find(|module| left[*module].iter().all(|target| !left.contains_key(target)))
    {
        left.remove(&leaf.clone());
    }
    assert_eq!(
        left.keys().collect::<Vec<_>>(),
        Vec::<&Module>::new(),
        "these are in a circle, or import one"
    );
}
