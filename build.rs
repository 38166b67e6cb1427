//! Sets how the library is linked, and finds the page that `eli export` needs.

use std::path::{Path, PathBuf};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    keep_library_mapped();
    embed_player();
}

/// Rust's standard library keeps an output buffer and a per-thread destructor that it cannot take
/// back. `dlclose` would leak the first, and crash a host thread that later ends and runs the second.
fn keep_library_mapped() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
}

/// Hands `eli export` the playground's player page, which is empty unless that has been built.
fn embed_player() {
    // The playground's own module is built without the command, and must not depend on its result.
    if std::env::var_os("CARGO_FEATURE_CLI").is_none() {
        return;
    }
    let folder = Path::new("playground/embedded");
    // Cargo would run this at every build for a path that is missing, as this is from a package.
    if folder.exists() {
        println!("cargo::rerun-if-changed={}", folder.display());
    }
    let page = std::fs::read(folder.join("player.html")).unwrap_or_default();
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    std::fs::write(out.join("player.html"), page).expect("OUT_DIR is writable");
}
