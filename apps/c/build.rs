//! Names the shared library, or a program that links it by path would look for it at that path.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        // No version, since a compiled program works with every later release.
        println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libdelone_c.so");
    }
}
