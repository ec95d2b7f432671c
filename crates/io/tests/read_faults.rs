//! Hostile input is refused after reading a bounded part of it. The endless sources here would
//! hang a reader that lacked its limit.

mod reading;

use std::io::{self, Read};

use delone_io::read::{self, ErrorKind, ReadOptions, Source};
use reading::{gzip, refuses};

#[test]
fn an_endless_line_or_nesting_meets_a_limit() {
    for (name, start, filler) in [
        ("a.txt", "", b'1'),
        ("a.txt", "0 0\n1 1\n", b' '),
        ("a.obj", "v 0 0 0\n#", b'a'),
        ("a.node", "", b'1'),
        ("a.ply", "ply\ncomment ", b'a'),
        ("a.off", "OFF\n1 0 0\n", b'1'),
        ("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n1\n", b'1'),
        ("a.json", "{\"name\": \"", b'a'),
        ("a.json", "", b'['),
        ("a.json", "{\"ignored\": ", b'['),
    ] {
        let source = Source::reader(name, start.as_bytes().chain(io::repeat(filler)));
        let error = read::points(source, &ReadOptions::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
    refuses("a.vtu", "<a>".repeat(1_000_000), "", &["nested"]);
    refuses("a.txt", "1 ".repeat(20_000), "", &["columns"]);
}

#[test]
fn a_claimed_count_allocates_nothing() {
    let ply = "ply\nformat binary_little_endian 1.0\nelement vertex @\nproperty float x\n\
        property float y\nend_header\n";
    let msh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n@\n1 0 0 0\n";
    for (name, text) in [
        ("a.pts", "@\n0 0 0\n"),
        ("a.node", "@ 2 0 0\n1 0 0\n"),
        ("a.off", "OFF\n@ 0 0\n0 0 0\n"),
        ("a.tsp", "DIMENSION: @\nNODE_COORD_SECTION\n1 0 0\n"),
        ("a.vtk", "# vtk DataFile Version 3.0\n\nBINARY\nPOINTS @ double\n"),
        ("a.ply", ply),
        ("a.msh", msh),
    ] {
        let claiming = |count: &str| text.replace('@', count);
        refuses(name, claiming("4000000000"), "", &["cut short"]);
        refuses(name, claiming("1000000000000000"), "", &["1000000000000000", "limit"]);
    }
    refuses("a.ply", ply.replace('@', &"9".repeat(30)), "", &["limit"]);
}

#[test]
fn a_gzip_bomb_is_refused_and_a_bad_checksum_noticed() {
    let member = gzip(&b"# nothing but a comment, again and again\n".repeat(50_000));
    let bomb = [gzip(b"v 0 0 0\n"), member.repeat(5000)].concat();
    assert_eq!(refuses("a.obj.gz", bomb, "", &["expands"]).kind(), ErrorKind::Limit);
    let mut damaged = gzip(b"0 0\n1 0\n0 1\n");
    let checksum = damaged.len() - 8;
    damaged[checksum] ^= 1;
    refuses("-", damaged, "", &["gzip", "damaged"]);
}

#[test]
fn what_cannot_be_read_is_named() {
    let error = read::points("no/such/file.xyz", &ReadOptions::default()).unwrap_err();
    assert_eq!(
        (error.kind(), error.file()),
        (ErrorKind::Io(io::ErrorKind::NotFound), "no/such/file.xyz")
    );
    refuses("a.xlsx", b"PK\x03\x04", "", &["zip"]);
    refuses("a.bin", [7, 0, 0, 0, 200, 1, 0], "", &["binary", "--from"]);
    refuses("a.asc", "ncols 2\nnrows 2\n1 2\n3 4\n", "", &["xllcorner"]);
    let message = refuses("-", "0 0\n1 1\n\x1b[31m 2\n", "", &["line 3"]).to_string();
    assert!(!message.contains('\x1b'));
}
