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

/// The answer to a conflict that drops one's own change. The other is the testimony of what it replaces.
pub const THEIRS: &str = "theirs";

/// The hidden field that tells what a control showed. With it, a save can leave alone what its sender
/// did not touch, and can tell when somebody else has changed what they did touch.
pub fn witness_name(name: &str) -> String {
    format!("shown-{name}")
}

/// That field's value: a digest of what was shown, and then any stamp of what was hidden.
pub fn testimony(shown: &str, stamp: Option<&str>) -> String {
    hex::encode(Sha256::digest(shown.replace("\r\n", "\n"))) + stamp.unwrap_or_default()
}

fn was_shown(witness: &str, text: &str) -> bool {
    witness.starts_with(&testimony(text, None))
}

/// The field that answers a conflict.
pub fn choice_name(name: &str) -> String {
    format!("keep-{name}")
}

#[derive(Clone, Default)]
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
        was_shown(self.get(&witness_name(name)), self.get(name))
            || self.get(&choice_name(name)) == THEIRS
    }

    /// What follows `prefix` in the names that start with it, sorted.
    pub fn names_after(&self, prefix: &str) -> Vec<&str> {
        let mut rests = Vec::from_iter(self.0.keys().filter_map(|name| name.strip_prefix(prefix)));
        rests.sort_unstable();
        rests
    }

    /// The controls that differ from what they showed.
    pub fn edited_names(&self) -> Vec<&str> {
        let mut names = self.names_after(&witness_name(""));
        names.retain(|name| !self.is_as_shown(name));
        names
    }

    /// Whether the control was edited while somebody else changed it otherwise, and its sender has
    /// not yet chosen between the two. `now` is the [`testimony`] of what is stored.
    pub fn conflicts(&self, name: &str, now: &str) -> bool {
        self.sent(&witness_name(name))
            .is_some_and(|then| then != now)
            && self
                .edited(name)
                .is_some_and(|typed| !was_shown(now, typed))
            && self.get(&choice_name(name)) != now
    }

    /// Makes every control count as edited.
    pub fn forget_what_was_shown(&mut self) {
        let prefix = witness_name("");
        self.0.retain(|name, _| !name.starts_with(&prefix));
    }

    /// An emptied field would pass for one that stays as it is.
    pub fn edited_and_filled(&self, name: &str) -> Result<&str> {
        match self.edited(name) {
            Some(typed) if typed.trim().is_empty() => {
                Err(Error::invalid(format!("{name} cannot be emptied. Type one.")).about(name))
            }
            edited => Ok(edited.unwrap_or_default()),
        }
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
        choice.map_err(|_| Error::invalid(format!("Choose a {name} from the list.")).about(name))
    }

    pub fn duration(&self, name: &str) -> Result<Option<Duration>> {
        text::unless_blank(self.get(name), |typed| {
            let refusal = |message: &str| Error::invalid(message).about(name);
            if typed
                .trim()
                .strip_suffix('M')
                .is_some_and(|rest| rest.trim().parse::<f64>().is_ok())
            {
                return Err(refusal(
                    "M could be minutes or months. Write 3min or 90d, for example.",
                ));
            }
            let duration = policy::parse_duration(typed).filter(|time| !time.is_zero());
            duration.ok_or_else(|| refusal("Write a number with its unit, such as 30s, 12h or 7d."))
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
