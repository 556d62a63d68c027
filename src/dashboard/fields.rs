//! What a browser sent in a query or a form.

use std::{collections::HashMap, str::FromStr, time::Duration};

use sha2::{Digest, Sha256};
use url::form_urlencoded;

use crate::domain::{
    error::{Error, Result},
    policy, text,
};

/// What a browser sends for a ticked box. It sends nothing for one that is not.
pub const TICKED: &str = "on";

/// The name and value of a hidden field that tells what a control showed. With it, a save can leave
/// alone what its sender did not touch, and so does not undo what somebody else has saved meanwhile.
pub fn witness(name: &str, shown: &str) -> (String, String) {
    let digest = Sha256::digest(shown.replace("\r\n", "\n"));
    (format!("shown-{name}"), hex::encode(digest))
}

#[derive(Default)]
pub struct Fields(HashMap<String, Vec<String>>);

impl Fields {
    pub fn parse(encoded: &[u8]) -> Self {
        let mut fields = Self::default();
        for (name, value) in form_urlencoded::parse(encoded) {
            // Browsers send every line break as CRLF.
            let values = fields.0.entry(name.into_owned()).or_default();
            values.push(value.replace("\r\n", "\n"));
        }
        fields
    }

    pub fn all(&self, name: &str) -> &[String] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn sent(&self, name: &str) -> Option<&str> {
        self.all(name).first().map(String::as_str)
    }

    /// Empty if it was not sent.
    pub fn get(&self, name: &str) -> &str {
        self.sent(name).unwrap_or_default()
    }

    pub fn has(&self, name: &str) -> bool {
        !self.get(name).is_empty()
    }

    fn is_as_shown(&self, name: &str) -> bool {
        let (witness, digest) = witness(name, self.get(name));
        self.get(&witness) == digest
    }

    /// What was sent, unless it is what the form showed.
    pub fn edited(&self, name: &str) -> Option<&str> {
        self.sent(name).filter(|_| !self.is_as_shown(name))
    }

    /// `read` applied to the field, if it was edited.
    pub fn if_edited<T>(&self, name: &str, read: impl FnOnce(&Self, &str) -> T) -> Option<T> {
        self.edited(name).map(|_| read(self, name))
    }

    /// Whether a box is ticked, unless it is as the form showed it.
    pub fn toggled(&self, name: &str) -> Option<bool> {
        (!self.is_as_shown(name)).then(|| self.has(name))
    }

    pub fn lines(&self, name: &str) -> Vec<String> {
        self.split(name, |c| c == '\n')
    }

    pub fn words(&self, name: &str) -> Vec<String> {
        self.split(name, |c| c == ',' || c.is_whitespace())
    }

    fn split(&self, name: &str, at: fn(char) -> bool) -> Vec<String> {
        let parts = self.get(name).split(at).map(str::trim);
        parts.filter(|p| !p.is_empty()).map(str::to_owned).collect()
    }

    pub fn choice<T: FromStr>(&self, name: &str) -> Result<T> {
        let choice = self.get(name).trim().to_lowercase().parse();
        choice.map_err(|_| Error::invalid(format!("Choose a {name} from the list.")))
    }

    pub fn duration(&self, name: &str) -> Result<Option<Duration>> {
        text::unless_blank(self.get(name), |typed| {
            let duration = policy::parse_duration(typed).filter(|time| !time.is_zero());
            duration.ok_or_else(|| {
                Error::invalid(format!(
                    "The {name} must be a duration with its unit, such as 30s, 12h or 7d."
                ))
            })
        })
    }

    /// The named fields that have a value, as a query.
    pub fn query_of(&self, names: &[&str]) -> String {
        let names = names.iter().filter(|name| self.has(name));
        form_urlencoded::Serializer::new(String::new())
            .extend_pairs(names.map(|name| (name, self.get(name))))
            .finish()
    }
}
