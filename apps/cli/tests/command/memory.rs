//! Running out of memory, in any phase, gives exit code 1, keeps old output and leaves no file.

use std::process::Command;

use crate::harness::{DELONE, Folder, Outcome};

/// Runs `line` with an old file as its output, and checks what a failure must leave.
fn attempt(folder: &Folder, ulimit: &str, line: &str, output: &str) -> Outcome {
    folder.write(output, "before");
    let names = folder.names();
    let script = format!("ulimit -v {ulimit}; exec \"$0\" {line} --threads 1 -o {output}");
    let mut shell = Command::new("sh");
    shell.current_dir(folder.path()).args(["-c", &script, DELONE]).env_remove("RUST_BACKTRACE");
    let outcome = Outcome::from(shell.output().unwrap());
    if outcome.code != Some(0) {
        assert_eq!(outcome.code, Some(1), "{script}: {}", outcome.stderr);
        assert!(outcome.stderr.contains("memory"), "{script}: {}", outcome.stderr);
        assert_eq!((folder.names(), folder.text(output)), (names, "before".into()), "{script}");
    }
    outcome
}

/// The address space in which the command loads, in KiB: it depends on the build.
fn loaded() -> usize {
    let loads = |kibibytes: &usize| {
        let script = format!("ulimit -v {kibibytes}; exec \"$0\" --version");
        Command::new("sh").args(["-c", &script, DELONE]).output().unwrap().status.success()
    };
    (4_000..200_000).step_by(2_000).find(loads).unwrap() + 2_000
}

#[test]
fn refinement_beyond_the_address_space() {
    let line = "triangulate frame.poly --max-area 1e-5";
    attempt(&Folder::with_released_inputs(), "200000", line, "m.obj").fails(1, "no room for");
}

#[test]
fn voronoi_cells_beyond_the_address_space() {
    let folder = Folder::new();
    folder.run("generate cube -n 200000 -o cube.npy").succeeds();
    attempt(&folder, "400000", "voronoi cube.npy --dim 3", "v.vtu").fails(1, "no room for");
    folder.run("generate square -n 1000000 -o square.npy").succeeds();
    attempt(&folder, "400000", "voronoi square.npy", "v.vtu").fails(1, "no room for");
}

/// Each limit strikes at another place, some of which only the backstop covers.
#[test]
fn every_job_under_every_limit_until_it_fits() {
    let (folder, least) = (Folder::with_released_inputs(), loaded());
    folder.run("generate cube -n 60000 -o in.xyz").succeeds();
    folder.run("generate cube -n 8000 -o few.xyz").succeeds();
    for (line, output) in [
        ("triangulate data/points.txt", "m.png"),
        ("triangulate in.xyz --alpha auto --trim-slivers --verify", "m.poly"),
        ("triangulate frame.poly --max-area 1e-3 --verify", "m.msh"),
        ("tetrahedralize few.xyz --max-edge 0.2", "m.ply"),
        ("voronoi in.xyz", "v.vtu"),
        ("voronoi few.xyz --dim 3", "v.vtu"),
        ("raster few.xyz --cell 0.002 --method natural", "r.tif"),
        ("generate square -n 1000000", "p.npy"),
    ] {
        let fits =
            |limit: usize| attempt(&folder, &limit.to_string(), line, output).code == Some(0);
        let failures = (least..least + 400_000).step_by(4_000).position(fits);
        assert!(failures.is_some_and(|count| count >= 3), "{line}: {failures:?}");
    }
}

#[test]
fn the_memory_limit_holds_in_each_phase() {
    let folder = Folder::with_released_inputs();
    folder.run("generate cube -n 20000 -o in.xyz").succeeds();
    for (line, output) in [
        ("triangulate in.xyz --memory-limit 64k", "m.obj"),
        ("tetrahedralize in.xyz --memory-limit 2M", "m.vtu"),
        ("triangulate frame.poly --max-area 2e-5 --memory-limit 16M", "m.obj"),
        ("voronoi in.xyz --dim 3 --memory-limit 16M", "v.vtu"),
        ("voronoi in.xyz --memory-limit 4M", "v.vtu"),
        ("raster data/terrain.csv --cell 0.5 --memory-limit 16M", "r.tif"),
    ] {
        attempt(&folder, "unlimited", line, output).fails(1, "--memory-limit sets the limit");
    }
    // Those limits leave room for the triangulations.
    folder.run("tetrahedralize in.xyz --memory-limit 16M").succeeds();
    folder.run("triangulate in.xyz --memory-limit 4M").succeeds();
}
