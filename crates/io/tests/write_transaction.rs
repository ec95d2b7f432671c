//! Files appear all together or not at all, and nothing else is left in the folder.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use delone_io::write::{Transaction, WriteError};
use tempfile::TempDir;

/// A folder that holds the file `old`.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("old"), "before").unwrap();
    folder
}

fn listing(folder: &TempDir) -> Vec<String> {
    let describe = |path: &Path| {
        let content = fs::read_to_string(path).unwrap_or_default();
        format!("{}={content}", path.file_name().unwrap().display())
    };
    let mut files: Vec<_> =
        fs::read_dir(folder).unwrap().map(|e| describe(&e.unwrap().path())).collect();
    files.sort();
    files
}

fn add(transaction: &mut Transaction, folder: &TempDir, name: &str) -> Result<(), WriteError> {
    transaction.write(&folder.path().join(name), |out| Ok(out.write_all(b"after")?))
}

fn staged(folder: &TempDir, names: &[&str]) -> Transaction {
    let mut transaction = Transaction::new();
    names.iter().for_each(|name| add(&mut transaction, folder, name).unwrap());
    transaction
}

#[test]
fn only_a_commit_changes_the_folder() {
    let folder = folder();
    let transaction = staged(&folder, &["old", "new"]);
    let _outlives = transaction.canceller();
    drop(transaction);
    assert_eq!(listing(&folder), ["old=before"]);
    staged(&folder, &["old", "new"]).commit().unwrap();
    assert_eq!(listing(&folder), ["new=after", "old=after"]);
}

#[test]
fn a_removal_is_part_of_the_commit() {
    let folder = folder();
    let removing = |names: &[&str]| {
        let mut transaction = staged(&folder, names);
        assert!(transaction.remove(&folder.path().join("old")));
        transaction
    };
    drop(removing(&["new"]));
    let failing = removing(&["blocked"]);
    fs::create_dir(folder.path().join("blocked")).unwrap();
    failing.commit().unwrap_err();
    fs::remove_dir(folder.path().join("blocked")).unwrap();
    let mut reading = Transaction::new();
    reading.protect(&folder.path().join("old"));
    assert!(!reading.remove(&folder.path().join("old")));
    reading.commit().unwrap();
    assert_eq!(listing(&folder), ["old=before"]);

    removing(&["old"]).commit().unwrap();
    assert_eq!(listing(&folder), ["old=after"]);
    removing(&["new"]).commit().unwrap();
    assert_eq!(listing(&folder), ["new=after"]);
}

#[test]
fn a_half_written_file_is_never_committed() {
    let (folder, mut transaction) = (folder(), Transaction::new());
    let error = transaction.write(&folder.path().join("old"), |out| {
        out.write_all(&[b'x'; 100_000])?;
        Err(std::io::Error::from(ErrorKind::StorageFull).into())
    });
    assert!(matches!(error, Err(WriteError::File { path, .. }) if path.ends_with("old")));
    transaction.commit().unwrap();
    assert_eq!(listing(&folder), ["old=before"]);
}

#[test]
fn a_failed_rename_undoes_the_earlier_ones() {
    let folder = folder();
    let transaction = staged(&folder, &["old", "new", "taken"]);
    fs::create_dir(folder.path().join("taken")).unwrap();
    assert!(transaction.commit().unwrap_err().to_string().contains("taken"));
    assert_eq!(listing(&folder), ["old=before", "taken="]);
}

#[test]
fn cancelling_removes_everything_at_once() {
    let folder = folder();
    let mut transaction = staged(&folder, &["old", "new"]);
    transaction.canceller().cancel();
    assert_eq!(listing(&folder), ["old=before"]);
    assert!(matches!(add(&mut transaction, &folder, "late"), Err(WriteError::Cancelled)));
    assert!(matches!(transaction.commit(), Err(WriteError::Cancelled)));
}

#[test]
fn bad_destinations_are_found_before_writing() {
    let (folder, mut transaction) = (folder(), Transaction::new());
    fs::hard_link(folder.path().join("old"), folder.path().join("twin")).unwrap();
    transaction.protect(&folder.path().join("old"));
    for (names, words) in [
        (&["./old"][..], "is an input"),
        (&["twin"], "is an input"),
        (&["fine", "missing/new"], "missing does not exist"),
        (&["."], "is a folder"),
        (&["new", "./new"], "two different outputs"),
    ] {
        let paths: Vec<_> = names.iter().map(|name| folder.path().join(name)).collect();
        let message = transaction.check(paths.iter().map(|p| p.as_path())).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
        assert_eq!(listing(&folder), ["old=before", "twin=before"]);
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder();
    let path = |name: &str| folder.path().join(name);
    let mode = |name: &str| fs::metadata(path(name)).unwrap().permissions().mode() & 0o777;
    let usual = mode("old");
    fs::set_permissions(path("old"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("old", path("link")).unwrap();
    symlink("new", path("loose")).unwrap();
    staged(&folder, &["link", "loose"]).commit().unwrap();
    assert_eq!(listing(&folder), ["link=after", "loose=after", "new=after", "old=after"]);
    assert!(path("link").is_symlink() && path("loose").is_symlink());
    assert_eq!((mode("old"), mode("new")), (0o640, usual));
}
