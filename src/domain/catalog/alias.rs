//! Stand-ins for the names of tools and arguments that model providers refuse.

use std::collections::{BTreeMap, BTreeSet};

use sha2::{Digest, Sha256};

const MAX_BYTES: usize = 64;
const DIGEST_DIGITS: usize = 8;

/// An alias ends in a digest of its name, so it stays the same as other names come and go.
pub struct Aliases {
    by_name: BTreeMap<String, String>,
    by_alias: BTreeMap<String, String>,
}

impl Aliases {
    pub fn among<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let names = BTreeSet::from_iter(names);
        let (mut by_name, mut by_alias) = (BTreeMap::new(), BTreeMap::new());
        for &name in names.iter().filter(|name| !is_accepted(name)) {
            let mut alias = candidate(name, name);
            while names.contains(alias.as_str()) || by_alias.contains_key(&alias) {
                alias = candidate(name, &alias);
            }
            by_name.insert(name.to_owned(), alias.clone());
            by_alias.insert(alias, name.to_owned());
        }
        Self { by_name, by_alias }
    }

    /// The name's alias, or the name itself if it needs none.
    pub fn offered<'a>(&'a self, name: &'a str) -> &'a str {
        self.by_name.get(name).map_or(name, String::as_str)
    }

    /// The name that `alias` stands for.
    pub fn real(&self, alias: &str) -> Option<&str> {
        self.by_alias.get(alias).map(String::as_str)
    }
}

/// A quick test that every alias passes, and few other names.
pub fn may_be_alias(name: &str) -> bool {
    name.rsplit_once('_').is_some_and(|(_, digest)| {
        digest.len() == DIGEST_DIGITS && digest.bytes().all(|byte| byte.is_ascii_hexdigit())
    })
}

fn is_accepted(name: &str) -> bool {
    (1..=MAX_BYTES).contains(&name.len()) && name.chars().all(is_allowed)
}

fn is_allowed(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '-'
}

fn candidate(name: &str, seed: &str) -> String {
    let words = name.split(|c| !is_allowed(c)).filter(|it| !it.is_empty());
    let mut stem = Vec::from_iter(words).join("_");
    stem.truncate(MAX_BYTES - DIGEST_DIGITS - 1);
    let digest = hex::encode(&Sha256::digest(seed)[..DIGEST_DIGITS / 2]);
    format!("{stem}_{digest}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn aliases_are_accepted_distinct_and_stable() {
        let long = ["a".repeat(100), "a".repeat(101)];
        let names = ["a.b", "a:b", "a_b", "", "名前", "住所", &long[0], &long[1]];
        let aliases = Aliases::among(names);

        let offered = BTreeSet::from(names.map(|name| aliases.offered(name)));
        assert_eq!(offered.len(), names.len());
        for name in names {
            let alias = aliases.offered(name);
            assert!(is_accepted(alias), "{alias}");
            assert_eq!(Aliases::among([name]).offered(name), alias);
            assert_eq!(aliases.real(alias).unwrap_or(alias), name);
            assert_eq!(may_be_alias(alias), name != "a_b");
        }
    }

    #[test]
    fn a_real_name_is_never_another_names_alias() {
        let taken = Aliases::among(["a.b"]).offered("a.b").to_owned();
        let aliases = Aliases::among(["a.b", &taken]);

        assert_ne!(aliases.offered("a.b"), taken);
        assert_eq!(aliases.real(&taken), None);
    }
}
