//! The commands in the manual's pages, run as they stand.

use std::fs;
use std::path::PathBuf;

use crate::harness::{Folder, Outcome, repository};

/// What follows `delone` in each command of a page's `sh`, `bash`, `console` or bare code blocks.
/// A synopsis, which has `[options]` or an `INPUT`, is no command.
fn commands(page: &str) -> Vec<String> {
    let blocks = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    let shell =
        blocks.filter(|(language, _)| ["", "sh", "bash", "console"].contains(&language.trim()));
    let text: String = shell.map(|(_, code)| code.replace("\\\n", " ")).collect();
    let call = |line: &str| {
        let line = line.split(" #").next()?.trim().trim_start_matches("$ ");
        let starts = ["delone ", "target/release/delone ", "cargo run --release -- "];
        let call = starts.iter().find_map(|start| line.strip_prefix(start))?;
        let is_placeholder = |word| ["INPUT", "MESH", "KIND", "SHELL", "NAME"].contains(&word);
        (!call.contains('[') && !call.split(' ').any(is_placeholder)).then(|| call.to_owned())
    };
    text.lines().flat_map(|line| line.split(['|', '&'])).filter_map(call).collect()
}

/// Runs them in order, beside a copy of `data/`, and returns their number.
fn run(page: &str) -> usize {
    let folder = Folder::with_samples();
    let commands = commands(&fs::read_to_string(repository().join(page)).unwrap());
    let mut piped = String::new();
    for command in &commands {
        println!("{page}: delone {command}");
        // The papers' sizes take minutes; their own tests run them.
        let command =
            if command.starts_with("experiment") { &format!("{command} --help") } else { command };
        let outcome: Outcome = match command.split(' ').nth(1) {
            Some("-") => folder.pipe(&piped, command),
            _ => folder.run(command),
        };
        assert!(
            !outcome.stderr.contains("warning") || command.contains("naive"),
            "{}",
            outcome.stderr
        );
        piped = outcome.succeeds().stdout;
    }
    commands.len()
}

#[test]
fn the_guides() {
    for guide in [
        "lidar-to-terrain",
        "scan-to-surface",
        "points-to-voronoi",
        "part-to-simulation",
        "outline-to-mesh",
        "large-inputs",
    ] {
        assert!(run(&format!("docs/{guide}.md")) >= 2, "{guide}");
    }
}

#[test]
fn the_reference() {
    assert!(run("docs/command.md") >= 1);
}

#[test]
fn the_readme() {
    assert!(run("README.md") >= 5);
}

fn files(folder: &str) -> impl Iterator<Item = PathBuf> + use<> {
    repository().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path())
}

#[test]
fn every_page_with_rust_in_it_is_a_doctest() {
    let roots = files("crates").filter_map(|home| fs::read_to_string(home.join("src/lib.rs")).ok());
    let roots: String = roots.collect();
    let pages = files("docs").filter(|page| page.is_file()).chain([repository().join("README.md")]);
    let pages: Vec<_> =
        pages.filter(|page| fs::read_to_string(page).unwrap().contains("```rust")).collect();
    assert!(pages.len() >= 6);
    for name in pages.iter().map(|page| page.file_name().unwrap().to_str().unwrap()) {
        assert!(roots.contains(&format!("/{name}\")]")), "no crate includes {name}");
    }
}
