//! Actions: what an agent may ask for, and which backend takes it.

use http::Method;

use super::{path_template::PathTemplate, schema::Schema, tools::Import};
use crate::domain::{
    approvals::{patch, summary},
    error::{Error, Result},
    text,
};

pub const DEFAULT_BACKEND: &str = "default";
/// As the whole `show` list, it shows nothing. An empty one gives a built-in action its usual fields.
pub const SHOW_NONE: &str = "none";
pub const BUILTIN_ACTIONS: [&str; 6] = [
    "create_voucher",
    "redeem_voucher",
    "create_campaign",
    "update_campaign",
    "create_webhook",
    "delete_webhook",
];
const BUILTIN_SHOW: [&str; 5] = ["/count", "/name", "/id", "/url", "/events"];

#[derive(Clone, Debug, Default)]
pub struct Action {
    pub name: String,
    pub description: String,
    pub backend: String,
    pub http_method: String,
    pub http_path: String,
    pub input_schema: String,
    pub show: Vec<String>,
    pub editable: Vec<String>,
    /// Only a sync sets it.
    pub import: Option<Import>,
}

impl Action {
    /// What an action is when the catalog does not list it.
    pub fn unlisted(name: &str) -> Self {
        let show: &[&str] = if BUILTIN_ACTIONS.contains(&name) {
            &BUILTIN_SHOW
        } else {
            &[]
        };
        Self {
            name: name.to_owned(),
            backend: DEFAULT_BACKEND.to_owned(),
            http_method: Method::POST.to_string(),
            http_path: format!("/{name}"),
            show: show.iter().map(|&path| path.to_owned()).collect(),
            ..Self::default()
        }
    }

    /// Refuses what is wrong and fills in the defaults.
    pub fn checked(self) -> Result<Self> {
        let mut action = Self::unlisted(&text::identifier("action.name", &self.name)?);
        text::check("description", &self.description, text::MAX_NOTE_BYTES)?;
        action.description = self.description;
        if !self.backend.trim().is_empty() {
            action.backend = text::identifier("action.backend", &self.backend)?;
        }
        match self.http_method.trim().to_ascii_uppercase().as_str() {
            "" => {}
            method @ ("POST" | "PUT" | "PATCH" | "DELETE") => action.http_method = method.into(),
            _ => {
                return Err(
                    Error::invalid("http_method must be POST, PUT, PATCH or DELETE.")
                        .about("http_method"),
                );
            }
        }
        if !self.http_path.trim().is_empty() {
            action.http_path = PathTemplate::parse(self.http_path.trim())
                .map_err(|error| error.about("http_path"))?
                .as_str()
                .into();
        }
        if !self.input_schema.trim().is_empty() {
            Schema::compile(&self.input_schema).map_err(|error| error.about("input_schema"))?;
            action.input_schema = self.input_schema;
        }
        if self.show == [SHOW_NONE] {
            action.show.clear();
        } else if !self.show.is_empty() {
            action.show = summary::check_show(self.show).map_err(|error| error.about("show"))?;
        }
        action.editable = summary::check_show(self.editable).map_err(|error| {
            Error::new(error.reason, error.message.replace("`show", "`editable")).about("editable")
        })?;
        if let Some(hidden) = action
            .editable
            .iter()
            .find(|path| !patch::is_covered(path, &action.show))
        {
            return Err(Error::invalid(format!(
                "The editable path {hidden:?} is not shown, and nobody can edit what they cannot see. Add it to show."
            )).about("editable"));
        }
        Ok(action)
    }
}
