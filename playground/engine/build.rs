//! Makes the optimised module smaller: the linker otherwise pads each index and address to five bytes.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is = |name, value| std::env::var(name).is_ok_and(|it| it == value);
    if is("CARGO_CFG_TARGET_FAMILY", "wasm") && is("PROFILE", "release") {
        println!("cargo::rustc-cdylib-link-arg=--compress-relocations");
    }
}
