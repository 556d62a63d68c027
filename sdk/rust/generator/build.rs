//! Generates the client stubs. As a build script it reuses the generators that were compiled for
//! the server's build script.

use std::{error::Error, fs};

const PROTO: &str = "../../../proto";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={PROTO}");

    let mut files = Vec::new();
    for entry in fs::read_dir(format!("{PROTO}/holdgate/v1"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".proto") {
            files.push(format!("holdgate/v1/{name}"));
        }
    }
    files.sort();

    tonic_prost_build::configure()
        .build_server(false)
        .build_transport(false)
        .compile_fds(protox::compile(files, [PROTO])?)?;
    Ok(())
}
