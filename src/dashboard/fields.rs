//! What a browser sent in a query or a form.

use std::{collections::HashMap, str::FromStr, time::Duration};

use url::form_urlencoded;

use crate::domain::{
    error::{Error, Result},
    policy, text,
};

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
