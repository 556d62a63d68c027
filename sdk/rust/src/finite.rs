//! JSON without NaN or infinities, which `serde_json` would quietly write as `null`.

use serde::{Serialize, Serializer, ser};
use serde_json::Error;

type Checked<T = ()> = Result<T, Error>;

pub(crate) fn to_json<T: Serialize + ?Sized>(value: &T) -> Checked<String> {
    value.serialize(FiniteCheck)?;
    serde_json::to_string(value)
}

/// Walks a value and writes nothing.
#[derive(Clone, Copy)]
struct FiniteCheck;

macro_rules! accept {
    ($answer:expr => $output:ty: $($method:ident($($argument:ty),*))*) => {$(
        fn $method(self $(, _: $argument)*) -> Checked<$output> {
            Ok($answer)
        }
    )*};
}

macro_rules! descend {
    ($($method:ident($receiver:ty $(, $argument:ty)*))*) => {$(
        fn $method<T>(self: $receiver, $(_: $argument,)* value: &T) -> Checked
        where
            T: Serialize + ?Sized,
        {
            value.serialize(FiniteCheck)
        }
    )*};
}

macro_rules! compound {
    ($($name:ident { $($methods:tt)* })*) => {$(
        impl ser::$name for FiniteCheck {
            type Ok = ();
            type Error = Error;

            descend! { $($methods)* }
            accept! { () => (): end() }
        }
    )*};
}

impl Serializer for FiniteCheck {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    fn serialize_f32(self, number: f32) -> Checked {
        self.serialize_f64(number.into())
    }

    fn serialize_f64(self, number: f64) -> Checked {
        if number.is_finite() {
            return Ok(());
        }
        Err(ser::Error::custom(format_args!("JSON has no {number}")))
    }

    accept! { () => ():
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i128(i128) serialize_u128(u128) serialize_bool(bool) serialize_char(char)
        serialize_str(&str) serialize_bytes(&[u8]) serialize_none() serialize_unit()
        serialize_unit_struct(&'static str)
        serialize_unit_variant(&'static str, u32, &'static str)
    }

    accept! { FiniteCheck => Self:
        serialize_seq(Option<usize>) serialize_map(Option<usize>) serialize_tuple(usize)
        serialize_tuple_struct(&'static str, usize) serialize_struct(&'static str, usize)
        serialize_tuple_variant(&'static str, u32, &'static str, usize)
        serialize_struct_variant(&'static str, u32, &'static str, usize)
    }

    descend! {
        serialize_some(Self)
        serialize_newtype_struct(Self, &'static str)
        serialize_newtype_variant(Self, &'static str, u32, &'static str)
    }
}

compound! {
    SerializeSeq { serialize_element(&mut Self) }
    SerializeTuple { serialize_element(&mut Self) }
    SerializeTupleStruct { serialize_field(&mut Self) }
    SerializeTupleVariant { serialize_field(&mut Self) }
    SerializeMap { serialize_key(&mut Self) serialize_value(&mut Self) }
    SerializeStruct { serialize_field(&mut Self, &'static str) }
    SerializeStructVariant { serialize_field(&mut Self, &'static str) }
}
