//! Forgives what Compose and env files do to a variable: leaving it blank, or a space or CR around it.

use std::ffi::OsStr;

use clap::{
    Arg, Command,
    builder::{PossibleValue, TypedValueParser},
};

/// Somebody may mean "for ever" by leaving it blank, and its default would delete their entries.
const NEVER_BLANK: &str = "HOLDGATE_RETENTION";

pub fn unset_if_blank(arg: Arg) -> Arg {
    let name = arg.get_env().filter(|&name| name != NEVER_BLANK);
    match name.map(std::env::var) {
        Some(Ok(value)) if value.trim().is_empty() => arg.env(None),
        _ => arg,
    }
}

#[derive(Clone)]
pub struct Trimmed<P>(pub P);

impl<P: TypedValueParser> TypedValueParser for Trimmed<P> {
    type Value = P::Value;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<P::Value, clap::Error> {
        let value = value.to_str().map_or(value, |text| text.trim().as_ref());
        self.0.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        self.0.possible_values()
    }
}
