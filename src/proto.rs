//! The messages, clients and servers generated from `proto/`.

#![allow(clippy::large_enum_variant)]

tonic::include_proto!("holdgate.v1");

/// The compiled `proto/` folder with its imports and comments, for reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");
