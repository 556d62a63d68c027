//! Everything that is printed passes through here, so that nobody's text can steer the terminal.

use std::{
    env,
    io::{self, ErrorKind, IsTerminal, Write},
};

use anyhow::{Context, Result};
use prost::Name;
use prost_reflect::SerializeOptions;
use serde::Serialize;
use serde_json::Value;

use super::failure::{Exit, Failure};
use crate::{domain::unseen::is_unseen, proto};

/// Prints text that is already inert, or is our own.
pub fn write(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            Err(Failure::new(Exit::ClosedPipe, "the output was closed").into())
        }
        written => written.context("cannot write the output"),
    }
}

pub fn line(text: &str) -> Result<()> {
    write(&(inert(text) + "\n"))
}

/// A remark for people, on standard error.
pub fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{}", inert(text));
}

pub fn json(value: &impl Serialize) -> Result<()> {
    json_text(&serde_json::to_string_pretty(value)?)
}

/// Escapes what JSON allows in a string but a terminal would act on. The value stays the same.
pub fn json_text(json: &str) -> Result<()> {
    let mut safe = String::with_capacity(json.len() + 1);
    for c in json.chars() {
        if is_unseen(c) && !matches!(c, '\n' | '\r' | '\t') {
            let mut units = [0; 2];
            safe.extend(
                c.encode_utf16(&mut units)
                    .iter()
                    .map(|unit| format!("\\u{unit:04x}")),
            );
        } else {
            safe.push(c);
        }
    }
    write(&(safe + "\n"))
}

/// Protobuf's JSON mapping, with default values written out and keys in order.
pub fn to_json<M: Name>(message: &M) -> Result<Value> {
    let message = proto::reflected(message);
    let options = SerializeOptions::new().skip_default_fields(false);
    Ok(message.serialize_with_options(serde_json::value::Serializer, &options)?)
}

/// One line, with each control, bidirectional or invisible character spelled out.
pub fn inert(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unseen(c) {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

pub fn wants_colour() -> bool {
    io::stdout().is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}
