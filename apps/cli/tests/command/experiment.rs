//! `delone experiment`.

use serde_json::Value;

use crate::harness::Folder;

const NAMES: [&str; 7] = [
    "shewchuk-predicates",
    "shewchuk-2d",
    "shewchuk-3d",
    "ozaki",
    "devillers-pion",
    "bartels",
    "milenkovic-sacks",
];

fn json(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.text(name)).unwrap()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn every_experiment_prints_full_tables_and_writes_its_files() {
    let folder = Folder::new();
    let outcome = folder.run("experiment all --scale 0.0001 --out a/b").succeeds();
    for name in NAMES {
        assert!(outcome.stderr.contains(&format!("] {name}: ")), "no progress for {name}");
        let report = json(&folder, &format!("a/b/{name}.json"));
        let markdown = folder.text(&format!("a/b/{name}.md"));
        assert!(!items(&report["checks"]).is_empty());
        assert!(items(&report["checks"]).iter().all(|check| check["holds"] == true));
        for table in items(&report["tables"]) {
            let title = table["title"].as_str().unwrap();
            assert!(outcome.stdout.contains(title) && markdown.contains(title), "{title}");
            for row in items(&table["rows"]) {
                assert_eq!(items(&row["cells"]).len(), items(&table["columns"]).len(), "{row}");
            }
        }
        for figure in items(&report["figures"]).iter().map(|name| name.as_str().unwrap()) {
            let start: &[u8] = if figure.ends_with(".png") { b"\x89PNG" } else { b"<svg" };
            assert!(folder.bytes(&format!("a/b/{figure}")).starts_with(start), "{figure}");
        }
    }
    assert_eq!(std::fs::read_dir(folder.path().join("a/b")).unwrap().count(), 2 * NAMES.len() + 5);
}

#[test]
fn counts_depend_on_the_seed_alone() {
    let folder = Folder::new();
    let stage_a = |options: &str| {
        let line = format!("experiment shewchuk-2d --scale 0.001 --out . -q {options}");
        assert_eq!(folder.run(&line).succeeds().stderr, "");
        let report = json(&folder, "shewchuk-2d.json");
        let rows = items(&report["tables"][0]["rows"]);
        rows.iter().find(|row| row["label"] == "incircle, A").unwrap()["cells"].clone()
    };
    let first = stage_a("--seed 5");
    assert_eq!(first[0]["paper"], 7_596_885);
    assert_eq!(first, stage_a("--seed 5 --threads 1"));
    assert_ne!(first, stage_a("--seed 6"));
}

#[test]
fn files_replace_a_stand_in_or_add_a_column_and_their_names_stay_text() {
    let folder = Folder::new();
    folder.run("generate lattice -n 125 -o part.xyz").succeeds();
    folder.run("generate cube -n 90 -o a_[b].xyz").succeeds();
    let inputs = "--input cad=part.xyz --input a_[b].xyz";
    folder.run(&format!("experiment devillers-pion --scale 0.0001 --out . {inputs}")).succeeds();
    let table = &json(&folder, "devillers-pion.json")["tables"][0];
    assert_eq!(items(&table["columns"])[4..], ["B stand-in", "D: part.xyz", "a_[b].xyz"]);
    assert_eq!(table["rows"][0]["cells"][5]["ours"], 125);
    assert_eq!(table["rows"][0]["cells"][6]["ours"], 90);
    assert!(folder.text("devillers-pion.md").contains(r"| a\_\[b\].xyz |"));
}

#[test]
fn bad_requests_fail_before_any_work() {
    let folder = Folder::with("flat.xyz", "0 0 1\n1 0 1\n0 1 1\n1 1 1\n");
    for (line, code, words) in [
        ("shewchuk", 2, "shewchuk-2d"),
        ("ozaki --scale 0", 2, "above 0"),
        ("ozaki --scale nan", 2, "above 0"),
        ("ozaki --input flat.xyz", 2, "only for devillers-pion"),
        ("all --input cad=flat.xyz --input cad=flat.xyz", 2, "twice"),
        ("all --input statue=flat.xyz", 1, "`scan`"),
        ("all --input scan=missing.xyz --out results", 1, "missing.xyz"),
        ("all --input flat.xyz --out results", 1, "one plane"),
        ("all --out flat.xyz", 1, "cannot make the folder flat.xyz"),
    ] {
        let outcome = folder.run(&format!("experiment {line}"));
        assert_eq!(outcome.stdout, "");
        outcome.fails(code, words);
    }
    assert_eq!(folder.names().len(), 1);
}
