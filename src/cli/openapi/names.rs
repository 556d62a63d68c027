//! The names that one import gives to its actions.

use std::collections::HashSet;

use crate::domain::{
    catalog::BUILTIN_ACTIONS,
    text,
    upstream::{CANCEL_APPROVAL, GET_APPROVAL},
};

#[derive(Default)]
pub struct Names {
    pub prefix: String,
    pub backend: String,
    /// The backend's actions from before this import, which programs may call by these names.
    pub existing: HashSet<String>,
    pub given: HashSet<String>,
}

impl Names {
    /// The first of `wishes` that no earlier operation was given.
    pub fn give(&mut self, wishes: [String; 2], notes: &mut Vec<String>) -> Option<String> {
        for wish in wishes.iter().filter(|wish| !wish.is_empty()) {
            let plain = format!("{}{wish}", self.prefix.trim_start());
            let (name, note) = self.apart_from_built_ins(plain);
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
    fn apart_from_built_ins(&self, name: String) -> (String, Option<String>) {
        let mut built_in = BUILTIN_ACTIONS
            .iter()
            .chain(&[GET_APPROVAL, CANCEL_APPROVAL]);
        if !built_in.any(|it| *it == name) {
            return (name, None);
        }
        let qualified = format!("{}_{name}", self.backend);
        if self.existing.contains(&name) && !self.existing.contains(&qualified) {
            let note = format!(
                "it keeps a built-in name, and any built-in rule for that; \
                 delete it and import again to call it {qualified}"
            );
            return (name, Some(note));
        }
        (qualified, Some(format!("{name} is a built-in name")))
    }
}
