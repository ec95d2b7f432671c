//! No module of the workspace imports itself by way of others.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Module = Vec<String>;

fn read_modules(path: &Path, module: Module, all: &mut BTreeMap<Module, String>) {
    for entry in std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_own = ["mod", "lib", "main"].contains(&name.as_str());
        let inner = if is_own { module.clone() } else { [&module[..], &[name]].concat() };
        if entry.is_dir() {
            read_modules(&entry, inner, all);
        } else if entry.extension().is_some_and(|extension| extension == "rs") {
            all.insert(inner, std::fs::read_to_string(entry).unwrap());
        }
    }
}

/// The paths that a `use` tree spells, from its words and punctuation.
fn expand<'a>(
    prefix: Vec<&'a str>,
    tokens: &mut impl Iterator<Item = &'a str>,
    paths: &mut Vec<Vec<&'a str>>,
) {
    let mut path = prefix.clone();
    while let Some(token) = tokens.next() {
        match token {
            "{" => expand(std::mem::replace(&mut path, prefix.clone()), tokens, paths),
            "," | "}" | ";" => {
                paths.extend(
                    Some(std::mem::replace(&mut path, prefix.clone()))
                        .filter(|path| *path != prefix),
                );
                if token != "," {
                    return;
                }
            }
            word => path.push(word),
        }
    }
}

/// The paths that `module` imports, from the root of its crate, each with whether it is re-exported.
fn imports(module: &Module, text: &str) -> Vec<(Module, bool)> {
    let (mut all, text) = (Vec::new(), format!("\n{text}"));
    for (start, _) in text.match_indices("use ") {
        let before = &text[text[..start].rfind('\n').unwrap() + 1..start];
        if !(before.is_empty() || before.starts_with("pub")) {
            continue;
        }
        let tree = text[start + 4..].split_inclusive(';').next().unwrap().replace("::", " ");
        let spaced = ["{", "}", ",", ";"]
            .iter()
            .fold(tree, |tree, mark| tree.replace(mark, &format!(" {mark} ")));
        let mut paths = Vec::new();
        expand(Vec::new(), &mut spaced.split_whitespace(), &mut paths);
        for path in paths {
            let mut whole = module.clone();
            for word in path.into_iter().take_while(|&word| word != "as") {
                match word {
                    "crate" => whole.clear(),
                    "super" => drop(whole.pop()),
                    "self" => {}
                    word => whole.push(word.to_owned()),
                }
            }
            all.push((whole, !before.is_empty()));
        }
    }
    all
}

/// The module that defines what `path` names, behind any re-exports.
fn home(path: &Module, modules: &BTreeMap<Module, String>) -> Module {
    let len = (0..=path.len()).rfind(|&len| modules.contains_key(&path[..len])).unwrap();
    let module = path[..len].to_vec();
    let source = imports(&module, &modules[&module])
        .into_iter()
        .find(|(source, _)| source.last() == path.get(len) && !source.starts_with(&path[..=len]));
    source.map_or(module, |(source, _)| home(&source, modules))
}

/// The modules that are on a circle, or between two.
fn tangle(modules: &BTreeMap<Module, String>) -> BTreeMap<String, BTreeSet<String>> {
    let mut left = BTreeMap::new();
    for (module, text) in modules {
        let used = imports(module, text).into_iter().filter(|(_, is_passed_on)| !is_passed_on);
        let homes = used.map(|(path, _)| home(&path, modules)).filter(|home| home != module);
        left.insert(module.join("::"), homes.map(|home| home.join("::")).collect::<BTreeSet<_>>());
    }
    loop {
        let before = left.clone();
        left.values_mut().for_each(|homes| homes.retain(|home| before.contains_key(home)));
        left.retain(|module, homes| {
            !homes.is_empty() && before.values().any(|homes| homes.contains(module))
        });
        if left == before {
            return left;
        }
    }
}

#[test]
fn no_crate_has_a_circle_of_imports() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let packages = ["crates", "apps"].map(|folder| std::fs::read_dir(root.join(folder)).unwrap());
    let sources = packages.into_iter().flatten().map(|entry| entry.unwrap().path().join("src"));
    let (mut tangles, mut count) = (BTreeMap::new(), 0);
    for source in sources.filter(|source| source.is_dir()) {
        let mut modules = BTreeMap::new();
        read_modules(&source, Vec::new(), &mut modules);
        modules.retain(|module, _| module.last().is_none_or(|name| name != "tests"));
        count += modules.len();
        tangles.extend(
            Some(tangle(&modules)).filter(|left| !left.is_empty()).map(|left| (source, left)),
        );
    }
    assert!(count > 200 && tangles.is_empty(), "{tangles:?}");
}

#[test]
fn a_circle_through_a_re_export_is_seen() {
    let texts = [
        ("", "pub use a::A;"),
        ("a", "use super::{b::B, c};"),
        ("b", "use crate::A;"),
        ("c", "use std::fmt;"),
    ];
    let modules = texts.map(|(name, text)| {
        (name.split_whitespace().map(str::to_owned).collect(), text.to_owned())
    });
    assert_eq!(Vec::from_iter(tangle(&modules.into()).into_keys()), ["a", "b"]);
}
