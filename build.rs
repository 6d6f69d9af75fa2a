//! Keeps the shared library mapped after `dlclose`.
//!
//! Rust's runtime leaves a destructor with each thread that has started others. If the code were unmapped, that
//! thread would crash as it ended, and each new `dlopen` would use up another of the process's thread keys.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let os = std::env::var("CARGO_CFG_TARGET_OS").unwrap_or_default();
    if matches!(os.as_str(), "linux" | "android" | "freebsd" | "netbsd" | "openbsd") {
        // Not `rustc-cdylib-link-arg`, which Cargo also applies to the libraries of crates that depend on this one.
        println!("cargo::rustc-link-arg=-Wl,-z,nodelete");
    }
}
