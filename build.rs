//! Keeps `libeli.so` mapped after `dlclose`.
//!
//! Rust's standard library keeps an output buffer and a per-thread destructor that it cannot take
//! back. Unloading would leak the first, and crash a host thread that later ends and runs the second.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
}
