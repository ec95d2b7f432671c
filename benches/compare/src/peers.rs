//! The programs outside this one. Nothing is installed: what is missing is skipped with a remark.

use std::ffi::OsString;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::bench::Bench;

/// What `--peers` takes.
pub const NAMES: &[&str] = &[
    "cgal",
    "hxt",
    "geogram",
    "spade",
    "delaunator",
    "robust",
    "tetgen",
    "triangle",
    "scipy",
    "pdal",
    "pydelatin",
    "voro++",
];

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");

const FLAGS: &str = "-std=c++17 -O3 -march=native -DNDEBUG -pthread";

// CGAL's own build files add -frounding-math for GCC: its intervals need it.
const CGAL: &str = "-frounding-math -DCGAL_LINKED_WITH_TBB -ltbb -ltbbmalloc -lmpfr -lgmp";

/// The program made from `cpp/cgal-NAME.cpp`.
pub fn cgal(bench: &Bench, name: &str) -> Option<PathBuf> {
    let skip = |error: &anyhow::Error| {
        bench.remark(format!(
            "CGAL is skipped: {error:#}. On Debian it needs g++, libcgal-dev and libtbb-dev."
        ));
    };
    let options = CGAL.split(' ').map(OsString::from).collect();
    bench.has_peer("cgal").then_some(())?;
    compile(bench, &format!("cgal-{name}"), options).inspect_err(skip).ok()
}

pub fn hxt(bench: &Bench) -> Option<PathBuf> {
    under_prefix(bench, "HXT", "include", "-fopenmp -lhxt")
}

pub fn geogram(bench: &Bench) -> Option<PathBuf> {
    under_prefix(bench, "geogram", "include/geogram1", "-fopenmp -lgeogram -ltbb -ldl")
}

/// The program for a library that is installed in the folder that `DELONE_<PEER>` names.
fn under_prefix(bench: &Bench, title: &str, headers: &str, libraries: &str) -> Option<PathBuf> {
    let (peer, variable) = (title.to_lowercase(), format!("DELONE_{}", title.to_uppercase()));
    bench.has_peer(&peer).then_some(())?;
    let build = || {
        let prefix =
            std::env::var_os(&variable).with_context(|| format!("{variable} is not set"))?;
        let [headers, lib] = [headers, "lib"].map(|part| Path::new(&prefix).join(part));
        let lib = lib.canonicalize().with_context(|| format!("no {}", lib.display()))?;
        let folders = [("-I", &headers), ("-L", &lib), ("-Wl,-rpath,", &lib)];
        let folders =
            folders.map(|(flag, path)| [flag.as_ref(), path.as_os_str()].into_iter().collect());
        compile(
            bench,
            &peer,
            folders.into_iter().chain(libraries.split(' ').map(Into::into)).collect(),
        )
    };
    build().inspect_err(|error| bench.remark(format!("{title} is skipped: {error:#}."))).ok()
}

/// The program made from `cpp/NAME.cpp`, compiled on first use.
fn compile(bench: &Bench, name: &str, options: Vec<OsString>) -> Result<PathBuf> {
    let folder = Path::new(PACKAGE).join("cpp");
    let source = folder.join(format!("{name}.cpp"));
    let compiler = std::env::var_os("CXX").unwrap_or_else(|| "c++".into());
    // The name changes with whatever goes into the program, so a stale one is never run.
    let mut hasher = DefaultHasher::new();
    for file in [&source, &folder.join("input.h"), &folder.join("cgal.h")] {
        fs::read(file)?.hash(&mut hasher);
    }
    (&compiler, FLAGS, &options).hash(&mut hasher);
    let program = bench.cache.join(format!("{name}-{:016x}", hasher.finish()));
    if program.exists() {
        return Ok(program);
    }
    eprintln!("compiling {}", source.display());
    let partial = bench.path("program.partial");
    let output = Command::new(&compiler)
        .args(FLAGS.split(' '))
        .args([source.as_os_str(), "-o".as_ref(), partial.as_os_str()])
        .args(options)
        .output()
        .with_context(|| format!("cannot start {}", compiler.display()))?;
    if !output.status.success() {
        let log = String::from_utf8_lossy(&output.stderr);
        let cause = log.lines().find(|line| line.contains("error") || line.contains("cannot find"));
        bail!("{}", cause.unwrap_or("the compiler failed"));
    }
    fs::rename(partial, &program)?;
    Ok(program)
}

pub fn python() -> OsString {
    std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into())
}

/// The peer's command of the same name, if it is on the `PATH`.
pub fn installed(bench: &Bench, peer: &str) -> Option<PathBuf> {
    if !bench.has_peer(peer) {
        return None;
    }
    let file = format!("{peer}{}", std::env::consts::EXE_SUFFIX);
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&folders)
        .map(|folder| folder.join(&file))
        .find(|path| path.is_file());
    if found.is_none() {
        bench.remark(format!("{peer} is skipped: it is not on the PATH."));
    }
    found
}

/// The `delone` command, brought up to date so that an old build is never measured.
pub fn delone(bench: &Bench) -> Result<PathBuf> {
    if let Some(path) = &bench.options.delone {
        return Ok(path.clone());
    }
    let output = Command::new(env!("CARGO"))
        .args([
            "build",
            "--release",
            "-p",
            "delone-cli",
            "--message-format=json-render-diagnostics",
        ])
        .current_dir(PACKAGE)
        .stderr(std::process::Stdio::inherit())
        .output()
        .context("cannot start cargo to build the delone command")?;
    ensure!(output.status.success(), "cannot build the delone command");
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok())
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .context("cargo did not name the delone command")
}
