//! When writing goes wrong, the old output stays and no temporary file does.

use std::fs::File;
use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};

use crate::harness::{DELONE, Folder, Outcome};

/// Points whose mesh overfills a pipe, and an old output.
fn folder() -> Folder {
    let folder = Folder::with("old.obj", "before");
    folder.run("generate square -n 20000 -o in.node").succeeds();
    folder
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!(Vec::from_iter(folder.names()), ["in.node", "old.obj"]);
    assert_eq!(folder.text("old.obj"), "before");
}

/// Runs `script`, in which `$0` is the command.
fn shell(folder: &Folder, script: &str) -> Command {
    let mut command = Command::new("sh");
    command.current_dir(folder.path()).args(["-c", script, DELONE]);
    command
}

#[test]
fn a_missing_folder_fails_the_whole_run() {
    let folder = folder();
    folder.run("triangulate in.node -o old.obj -o gone/m.ply").fails(1, "gone does not exist");
    folder.run("triangulate in.node -o old.obj --report gone/run.json").fails(1, "gone");
    assert_untouched(&folder);
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = folder();
    let before = folder.bytes("in.node");
    for options in ["-o in.ele", "-o ./in.node", "-o old.obj --report in.node"] {
        folder.run(&format!("triangulate in.node {options}")).fails(1, "in.node is an input");
    }
    let mut redirected = folder.command("triangulate - -o in.ele");
    redirected.stdin(File::open(folder.path().join("in.node")).unwrap());
    Outcome::from(redirected.output().unwrap()).fails(1, "is an input");
    assert_untouched(&folder);
    assert!(folder.bytes("in.node") == before);

    folder.run("triangulate in.node -o pair.ele").succeeds();
    folder.run("verify pair.ele --report pair.node").fails(1, "is an input");
}

#[test]
fn running_out_of_room_is_a_failed_write() {
    let folder = folder();
    let script = "ulimit -f 64; exec \"$0\" triangulate in.node -o old.obj";
    Outcome::from(shell(&folder, script).output().unwrap()).fails(1, "cannot write old.obj");
    assert_untouched(&folder);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_fails_the_whole_run() {
    let folder = folder();
    for rest in ["-o /dev/full --to ply", "-o - --to ply > /dev/full", "> /dev/full"] {
        let script = format!("exec \"$0\" triangulate in.node -o old.obj {rest}");
        Outcome::from(shell(&folder, &script).output().unwrap()).fails(1, "No space left");
        assert_untouched(&folder);
    }
}

/// A run that has staged `old.obj` and is held up by its unread standard output.
fn stalled(mut command: Command) -> Child {
    use std::process::Stdio;
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

const STALLING: &str = "triangulate in.node -q -o old.obj -o - --to off";

fn signal(child: &Child, name: &str) {
    let kill = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = folder();
    let mut child = stalled(folder.command(STALLING));
    drop(child.stdout.take());
    assert_eq!(Outcome::from(child.wait_with_output().unwrap()).succeeds().stderr, "");
    folder.run("verify old.obj").succeeds();
}

#[test]
fn a_signal_cleans_up_and_ends_the_process() {
    let folder = folder();
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let mut child = stalled(folder.command(STALLING));
        assert_eq!(folder.names().len(), 3, "the temporary file is there");
        signal(&child, name);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_untouched(&folder);
    }
}

#[test]
fn an_ignored_hang_up_stays_ignored() {
    let folder = folder();
    let child = stalled(shell(&folder, &format!("trap '' HUP; exec \"$0\" {STALLING}")));
    signal(&child, "HUP");
    Outcome::from(child.wait_with_output().unwrap()).succeeds();
}

#[cfg(target_os = "linux")]
#[test]
fn help_that_cannot_be_printed_is_a_failure() {
    for line in ["--help", "--version", "help verify", "raster -h", "completions bash"] {
        let output = shell(&Folder::new(), &format!("exec \"$0\" {line} > /dev/full")).output();
        Outcome::from(output.unwrap()).fails(1, "No space left");
    }
}
