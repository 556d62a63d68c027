//! The tools of an MCP backend, and how they become actions.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Action, BUILTIN_ACTIONS};
use crate::domain::{
    error::{Error, Reason, Result},
    text,
};

pub const GET_APPROVAL: &str = "get_approval";
pub const CANCEL_APPROVAL: &str = "cancel_approval";
/// What `matched_rule` says of a write that is held only because its tool has changed.
pub const CHANGED_TOOL_RULE: &str = "changed-tool";

/// A tool's title and hints, under MCP's names.
pub type Annotations = serde_json::Map<String, serde_json::Value>;

/// A tool as its server last described it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tool {
    pub name: String,
    pub description: String,
    pub input_schema: String,
    pub read_only_hint: bool,
    #[serde(default, skip_serializing_if = "Annotations::is_empty")]
    pub annotations: Annotations,
    /// The server no longer lists it.
    pub removed: bool,
}

impl Tool {
    /// The description's digest, then the schema's.
    pub fn etag(&self) -> String {
        digest(&self.description) + &digest(&self.input_schema)
    }
}

fn digest(text: &str) -> String {
    hex::encode(&Sha256::digest(text.trim())[..16])
}

/// Ties an action to the tool that it was imported from.
#[derive(Clone, Debug)]
pub struct Import {
    pub tool: Tool,
    pub accepted_etag: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ToolState {
    Accepted,
    Changed,
    Removed,
}

impl Import {
    /// Whether an operator has written the action's description, and whether its schema.
    pub fn rewritten_in(&self, action: &Action) -> [bool; 2] {
        [
            !self.accepted_etag.starts_with(&digest(&action.description)),
            !self.accepted_etag.ends_with(&digest(&action.input_schema)),
        ]
    }

    pub fn tool_state(&self) -> ToolState {
        match &self.tool {
            tool if tool.removed => ToolState::Removed,
            tool if tool.etag() != self.accepted_etag => ToolState::Changed,
            _ => ToolState::Accepted,
        }
    }
}

impl Action {
    /// The tool that it calls, if its backend is an MCP server.
    pub fn tool_name(&self) -> &str {
        self.import.as_ref().map_or(&self.name, |it| &it.tool.name)
    }

    pub fn tool_state(&self) -> ToolState {
        let import = self.import.as_ref();
        import.map_or(ToolState::Accepted, Import::tool_state)
    }

    /// What its server claims of its tool, unless that tool has changed since it was accepted.
    pub fn annotations(&self) -> Annotations {
        let import = self.import.as_ref();
        let Some(Import { tool, .. }) = import.filter(|it| it.tool_state() == ToolState::Accepted)
        else {
            return Annotations::new();
        };
        let mut annotations = tool.annotations.clone();
        if tool.read_only_hint {
            annotations.insert("readOnlyHint".into(), true.into());
        }
        annotations
    }

    /// The action with its tool's present description and schema, where an operator has not written
    /// their own: a stricter schema may be all that keeps a rule safe.
    pub fn accepting(mut self, etag: &str) -> Result<Self> {
        let Some(import) = self.import.take().filter(|it| !it.tool.removed) else {
            return Err(Error::new(
                Reason::WrongBackendType,
                "The last sync found no tool for this action. Sync its backend, or delete it.",
            ));
        };
        if !["", &import.tool.etag()].contains(&etag.trim()) {
            return Err(changed_again());
        }
        let [own_description, own_schema] = import.rewritten_in(&self);
        if !own_description {
            self.description.clear();
        }
        if !own_schema {
            self.input_schema.clear();
        }
        adopt(self, &import.tool)
    }

    fn imported_from(self, tool: Tool) -> Self {
        let accepted_etag = tool.etag();
        Self {
            import: Some(Import {
                tool,
                accepted_etag,
            }),
            ..self
        }
    }
}

pub fn changed_again() -> Error {
    Error::new(
        Reason::EtagMismatch,
        "The tool is no longer the one that you read. Read the action again.",
    )
}

/// What a sync makes of a backend's tools.
#[derive(Default)]
pub struct Plan {
    /// The actions that are new, or whose tool is not as it was.
    pub writes: Vec<Action>,
    /// The names of the new ones.
    pub added: Vec<String>,
    /// Each tool that cannot be an action, and why.
    pub skipped: Vec<(String, String)>,
}

/// `catalog` is all of the tenant's actions. What agents see of an imported one never changes here.
/// `in_use` are names that writes to other backends go by, which a tool must not take over.
pub fn plan(backend: &str, tools: Vec<Tool>, catalog: &[&Action], in_use: Vec<String>) -> Plan {
    let own = || catalog.iter().filter(|action| action.backend == backend);
    let listed = catalog.iter().map(|action| action.name.clone());
    let mut taken: BTreeSet<_> = listed.chain(in_use).collect();
    let (mut plan, mut seen) = (Plan::default(), BTreeSet::new());
    for tool in tools {
        let mut skip = |why: &str| {
            let name = text::clip(&tool.name, text::MAX_NAME_BYTES);
            plan.skipped.push((name.to_owned(), why.to_owned()));
        };
        if !seen.insert(tool.name.clone()) {
            skip("The server lists this name twice. Only the first is taken.");
            continue;
        }
        let known = own().find(|action| action.tool_name() == tool.name);
        let outcome = match known {
            Some(&action) if action.import.is_some() => Ok(noting(action, tool.clone())),
            Some(&action) => adopt(action.clone(), &tool).map(Some),
            None => free_name(backend, &tool.name, &taken).and_then(|name| {
                let mut action = Action::unlisted(&name);
                action.backend = backend.to_owned();
                adopt(action, &tool).map(Some)
            }),
        };
        match outcome {
            Err(refusal) => skip(&refusal.message),
            Ok(None) => {}
            Ok(Some(action)) => {
                if taken.insert(action.name.clone()) {
                    plan.added.push(action.name.clone());
                }
                plan.writes.push(action);
            }
        }
    }
    for action in own().filter(|action| !seen.contains(action.tool_name())) {
        if let Some(Import { mut tool, .. }) = action.import.clone() {
            tool.removed = true;
            plan.writes.extend(noting(action, tool));
        }
    }
    plan
}

/// The action with this as its tool, unless it has that already.
fn noting(action: &Action, mut tool: Tool) -> Option<Action> {
    let mut action = action.clone();
    let import = action.import.as_mut()?;
    // A title is free text, so a new one waits for a change that an operator has to accept.
    if tool.etag() == import.accepted_etag {
        match import.tool.annotations.get("title") {
            Some(title) if import.tool_state() != ToolState::Changed => {
                tool.annotations.insert("title".into(), title.clone())
            }
            _ => tool.annotations.remove("title"),
        };
    }
    let is_news = import.tool != tool;
    import.tool = tool;
    is_news.then_some(action)
}

/// Fills in only what an operator has not written.
fn adopt(mut action: Action, tool: &Tool) -> Result<Action> {
    text::check("The tool's name", &tool.name, text::MAX_NAME_BYTES)?;
    if action.description.is_empty() {
        action.description.clone_from(&tool.description);
    }
    if action.input_schema.is_empty() {
        action.input_schema.clone_from(&tool.input_schema);
    }
    Ok(action.checked()?.imported_from(tool.clone()))
}

/// What a tool's action may be called, the better first.
pub fn names_for(backend: &str, tool: &str) -> [String; 2] {
    let plain = tool.replace(
        |c: char| !c.is_ascii_alphanumeric() && !"_-.".contains(c),
        "_",
    );
    let qualified = format!("{backend}_{plain}");
    [plain, qualified]
}

/// Never a built-in action's name, whose rule might run the tool at once.
fn free_name(backend: &str, tool: &str, taken: &BTreeSet<String>) -> Result<String> {
    let [plain, qualified] = names_for(backend, tool);
    let is_free = |name: &String| {
        !taken.contains(name)
            && !BUILTIN_ACTIONS.contains(&name.as_str())
            && ![GET_APPROVAL, CANCEL_APPROVAL].contains(&name.as_str())
    };
    let refusal = format!("Its name is taken, and so is {qualified}. Delete one of those actions.");
    let name = [plain, qualified].into_iter().find(is_free);
    name.ok_or_else(|| Error::new(Reason::AlreadyExists, refusal))
}
