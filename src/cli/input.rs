//! Reads files, standard input and passwords.

use std::{
    fs,
    io::{self, IsTerminal, Read, Write},
    path::Path,
};

use anyhow::{Context, Result, anyhow, bail, ensure};

const STANDARD_INPUT: &str = "-";

/// An option's value, unless it is blank, as an unset variable in a script leaves it.
pub fn filled(value: Option<&String>) -> Option<&str> {
    value
        .map(|text| text.trim())
        .filter(|text| !text.is_empty())
}

pub fn name(file: &str) -> &str {
    if file == STANDARD_INPUT {
        "standard input"
    } else {
        file
    }
}

/// A file's text, or standard input's for `-`, however an editor has encoded it.
pub fn read(file: &str) -> Result<String> {
    Ok(read_exactly(file)?
        .trim_start_matches('\u{feff}')
        .to_owned())
}

/// An argument that is the text itself, `@FILE` or `-`. UTF-8 comes back byte for byte.
pub fn text_or_file(argument: &str) -> Result<String> {
    match argument.strip_prefix('@') {
        Some(file) => read_exactly(file),
        None if argument == STANDARD_INPUT => read_exactly(argument),
        None if Path::new(argument).is_file() => bail!("to send that file, write @{argument}"),
        None if argument.trim().is_empty() => {
            bail!("the argument is empty. Give JSON text, @FILE or -.")
        }
        None => Ok(argument.to_owned()),
    }
}

fn read_exactly(file: &str) -> Result<String> {
    let bytes = if file == STANDARD_INPUT {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        fs::read(file)
    };
    let name = name(file);
    let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
    let text = decode(&bytes).map_err(|valid_start| {
        let line = valid_start.matches('\n').count() + 1;
        anyhow!("{name}, line {line}: this is not UTF-8 or UTF-16 text. Save it as UTF-8.")
    })?;
    // Nothing at all is what a failed step before this one leaves, and must not pass for `{}`.
    ensure!(
        !text.trim_start_matches('\u{feff}').trim().is_empty(),
        "{name} is empty"
    );
    Ok(text)
}

/// The error is the text before the fault. Without a byte-order mark, the zeros round the first
/// character give the encoding away.
fn decode(bytes: &[u8]) -> Result<String, String> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => utf16(bytes, u16::from_be_bytes),
        _ => str::from_utf8(bytes)
            .map(str::to_owned)
            .map_err(|error| String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into_owned()),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    gather(
        char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok),
        rest,
    )
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    gather(units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn gather(characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Result<String, String> {
    let mut text = String::new();
    for character in characters {
        match character {
            Some('\u{feff}') if text.is_empty() => {}
            Some(character) => text.push(character),
            None => return Err(text),
        }
    }
    if rest.is_empty() { Ok(text) } else { Err(text) }
}

/// Asks at a terminal, and otherwise takes the next line of standard input.
pub fn ask(what: &str) -> Result<String> {
    if io::stdin().is_terminal() {
        let _ = write!(io::stderr(), "{what}: ");
    }
    let what = what.to_lowercase();
    let mut line = String::new();
    io::stdin()
        .read_line(&mut line)
        .with_context(|| format!("cannot read the {what}"))?;
    let line = line
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\r', '\n']);
    ensure!(!line.is_empty(), "no {what} came on standard input");
    Ok(line.to_owned())
}

pub fn password(what: &str) -> Result<String> {
    if !io::stdin().is_terminal() {
        return ask(what);
    }
    rpassword::prompt_password(format!("{what}: ")).context("cannot read from the terminal")
}

pub fn new_password() -> Result<String> {
    let chosen = password("New password")?;
    if io::stdin().is_terminal() {
        ensure!(password("Again")? == chosen, "the two passwords differ");
    }
    ensure!(!chosen.is_empty(), "the password is empty");
    Ok(chosen)
}
