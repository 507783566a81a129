//! Has the crate rebuilt when a file of the library changes.

fn main() {
    println!("cargo::rerun-if-changed=lacuna");
    println!("cargo::rerun-if-changed=portable");
}
