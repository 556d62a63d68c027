//! Prints what the build script generated.

const STUBS: &str = include_str!(concat!(env!("OUT_DIR"), "/holdgate.v1.rs"));

fn main() {
    print!("{STUBS}");
}
