//! Reads one value of a body in place.

use std::{borrow::Cow, fmt, iter};

use serde::{Deserialize, Deserializer, Serialize, de::Visitor};

use super::index::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Kind {
    String,
    Number,
    Boolean,
    Null,
    Array,
    Object,
}

impl Kind {
    pub fn as_str(&self) -> &'static str {
        self.into()
    }
}

#[derive(Clone, Copy)]
pub struct Json<'a> {
    document: &'a str,
    /// This value's node, then those of its contents.
    nodes: &'a [Node],
}

impl<'a> Json<'a> {
    pub(super) fn root(document: &'a str, nodes: &'a [Node]) -> Self {
        Self { document, nodes }
    }

    /// Where the value starts, which also tells it from every other value of the body.
    pub fn offset(self) -> usize {
        self.nodes[0].start as usize
    }

    /// The value as it was written.
    pub fn raw(self) -> &'a str {
        &self.document[self.offset()..self.nodes[0].end as usize]
    }

    pub fn kind(self) -> Kind {
        match self.document.as_bytes()[self.offset()] {
            b'"' => Kind::String,
            b'{' => Kind::Object,
            b'[' => Kind::Array,
            b't' | b'f' => Kind::Boolean,
            b'n' => Kind::Null,
            _ => Kind::Number,
        }
    }

    /// A string's own text, with U+FFFD for half a surrogate pair; anything else as written.
    pub fn text(self) -> Cow<'a, str> {
        let raw = self.raw();
        if self.kind() != Kind::String {
            return raw.into();
        }
        let quoted = &raw[1..raw.len() - 1];
        if self.nodes[0].parts == 0 {
            return quoted.into();
        }
        // Read as bytes, any string that passed the grammar check unescapes.
        let unescaped = serde_json::Deserializer::from_str(raw).deserialize_bytes(LossyText);
        unescaped.map_or(quoted.into(), Cow::Owned)
    }

    /// A string's characters, an array's items or an object's members; otherwise 0.
    pub fn len(self) -> usize {
        match self.kind() {
            Kind::String => self.text().chars().count(),
            Kind::Array => self.nodes[0].parts as usize,
            Kind::Object => self.nodes[0].parts as usize / 2,
            _ => 0,
        }
    }

    /// An array's items.
    pub fn items(self) -> impl Iterator<Item = Json<'a>> {
        self.contents_if(Kind::Array)
    }

    /// An object's keys and values.
    pub fn members(self) -> impl Iterator<Item = (Json<'a>, Json<'a>)> {
        let mut contents = self.contents_if(Kind::Object);
        iter::from_fn(move || Some((contents.next()?, contents.next()?)))
    }

    fn contents_if(self, kind: Kind) -> impl Iterator<Item = Json<'a>> {
        let mut rest = if self.kind() == kind {
            &self.nodes[1..]
        } else {
            &[]
        };
        iter::from_fn(move || {
            let (nodes, after) = rest.split_at(rest.first()?.extent as usize);
            rest = after;
            Some(Self { nodes, ..self })
        })
    }
}

struct LossyText;

impl Visitor<'_> for LossyText {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<String, E> {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            // A surrogate comes as three invalid bytes, of which this is the first.
            if chunk.invalid().first() == Some(&0xED) {
                text.push(char::REPLACEMENT_CHARACTER);
            }
        }
        Ok(text)
    }
}
