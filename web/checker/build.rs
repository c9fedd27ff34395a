//! Bounds the checker's memory, so that a text which is too much for it ends in a message and not in a dead tab.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg=--max-memory={}", 1 << 30);
        println!("cargo::rustc-link-arg=-zstack-size={}", 16 << 20);
    }
}
