//! The messages, clients and servers generated from `proto/`.

#![allow(clippy::large_enum_variant)]

use std::{marker::PhantomData, sync::LazyLock};

use prost::{Message, Name};
use prost_reflect::{DescriptorPool, DynamicMessage, MessageDescriptor};
use tonic::codec::BufferSettings;
use tonic_prost::{ProstDecoder, ProstEncoder};

tonic::include_proto!("holdgate.v1");

/// The compiled `proto/` folder with its imports and comments, for reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

pub fn descriptor<M: Name>() -> MessageDescriptor {
    static POOL: LazyLock<DescriptorPool> =
        LazyLock::new(|| DescriptorPool::decode(DESCRIPTORS).expect("the build checked them"));
    POOL.get_message_by_name(&M::full_name())
        .expect("it was generated from them")
}

/// The same message, with fields that can be walked by name.
pub fn reflected<M: Name>(message: &M) -> DynamicMessage {
    DynamicMessage::decode(descriptor::<M>(), &*message.encode_to_vec())
        .expect("it was just encoded")
}

/// As tonic's own, whose two buffers of 8 KiB for each call are mostly unused and always cold.
#[derive(Default)]
struct Codec<Out, In>(PhantomData<(Out, In)>);

fn small_buffers() -> BufferSettings {
    BufferSettings::new(1 << 10, 32 << 10)
}

impl<Out, In> tonic::codec::Codec for Codec<Out, In>
where
    Out: Message + Send + 'static,
    In: Message + Default + Send + 'static,
{
    type Encode = Out;
    type Decode = In;
    type Encoder = ProstEncoder<Out>;
    type Decoder = ProstDecoder<In>;

    fn encoder(&mut self) -> Self::Encoder {
        ProstEncoder::new(small_buffers())
    }

    fn decoder(&mut self) -> Self::Decoder {
        ProstDecoder::new(small_buffers())
    }
}
