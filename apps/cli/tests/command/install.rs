//! An installed command works away from the checkout.

use std::process::Command;

use crate::harness::{Folder, Outcome, repository};

fn install_and_run(source: &[&str]) {
    let folder = Folder::with("in.txt", "0 0\n2 0\n2 2\n0 2\n1 1\n");
    let mut install = Command::new(env!("CARGO"));
    install.args(["install", "--locked", "--root"]).arg(folder.path()).args(source);
    // Both installs share their dependencies, and leave the workspace's own build alone.
    install.arg("--target-dir").arg(concat!(env!("CARGO_TARGET_TMPDIR"), "/install"));
    Outcome::from(install.current_dir(folder.path()).output().unwrap()).succeeds();

    for line in ["triangulate in.txt -o mesh.ply -o mesh.png", "verify mesh.ply"] {
        let mut delone = Command::new(folder.path().join("bin/delone"));
        delone.current_dir(folder.path()).args(line.split(' '));
        Outcome::from(delone.output().unwrap()).succeeds();
    }
}

#[test]
#[ignore = "makes a release build"]
fn from_a_path() {
    install_and_run(&["--path", repository().join("apps/cli").to_str().unwrap()]);
}

#[test]
#[ignore = "makes a release build of the last commit"]
fn from_git() {
    install_and_run(&["--git", &format!("file://{}", repository().display()), "delone-cli"]);
}
