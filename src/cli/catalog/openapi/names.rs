//! The names that one import gives to its actions.

use std::collections::{HashMap, HashSet};

use crate::domain::{
    catalog::{
        BUILTIN_ACTIONS,
        tools::{CANCEL_APPROVAL, GET_APPROVAL},
    },
    text,
};

#[derive(Default)]
pub struct Names {
    pub prefix: String,
    pub backend: String,
    /// The [`route`] of each of the backend's actions from before this import, by name.
    pub existing: HashMap<String, String>,
    pub given: HashSet<String>,
}

impl Names {
    /// The first of `wishes` that no earlier operation was given.
    pub fn give(
        &mut self,
        wishes: [String; 2],
        route: &str,
        notes: &mut Vec<String>,
    ) -> Option<String> {
        for wish in wishes.iter().filter(|wish| !wish.is_empty()) {
            let plain = format!("{}{wish}", self.prefix.trim_start());
            let (name, note) = self.apart_from_built_ins(plain, route);
            let name = text::clip(&name, text::MAX_NAME_BYTES).to_owned();
            if self.given.insert(name.clone()) {
                notes.extend(note);
                return Some(name);
            }
        }
        None
    }

    /// A built-in rule might run an action of its name at once, and Holdgate's own MCP tool would
    /// hide one.
    fn apart_from_built_ins(&self, name: String, route: &str) -> (String, Option<String>) {
        let mut built_in = BUILTIN_ACTIONS
            .iter()
            .chain(&[GET_APPROVAL, CANCEL_APPROVAL]);
        if !built_in.any(|it| *it == name) {
            return (name, None);
        }
        let qualified = format!("{}_{name}", self.backend);
        // Programs may be calling an operation by the name that an earlier import gave it.
        let was_imported = self.existing.get(&name).is_some_and(|old| old == route);
        if was_imported && !self.existing.contains_key(&qualified) {
            let note = format!(
                "it keeps a built-in name, and any built-in rule for that; \
                 delete it and import again to call it {qualified}"
            );
            return (name, Some(note));
        }
        (qualified, Some(format!("{name} is a built-in name")))
    }
}

/// What an operation and its action have in common: the method, and the path without its parameters.
pub fn route(method: &str, path: &str) -> String {
    let path = path.split(['?', '#']).next().unwrap_or_default();
    let fixed_parts = Vec::from_iter(path.split(['{', '}']).step_by(2));
    format!("{} {}", method.to_uppercase(), fixed_parts.join("{}"))
}
