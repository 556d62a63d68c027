//! `action`.

use anyhow::Result;
use tonic::Code;

use super::{imports, openapi};
use crate::{
    cli::{
        connection::{Connection, Remote},
        input, paging,
        table::{self, Fields},
        yaml,
    },
    proto::{
        AcceptActionRequest, Action, DeleteActionRequest, GetActionRequest, ListActionsRequest,
        ListActionsResponse, PutActionRequest,
    },
};

#[derive(clap::Subcommand)]
pub enum ActionCommand {
    /// Create an action, or change what the options name and keep the rest
    Set(SetAction),
    /// Make actions from the write operations in an OpenAPI 3 document
    Import(openapi::Import),
    /// Give an action its MCP tool's changed description and schema, which `get` shows
    Accept {
        name: String,
        /// Refuse if the tool has changed again since `get` showed this etag
        #[arg(long)]
        etag: Option<String>,
    },
    /// List actions by name
    List,
    /// Show one action
    Get { name: String },
    /// Remove an action
    Delete { name: String },
}

#[derive(clap::Args)]
pub struct SetAction {
    name: String,

    /// Where it runs [default: default]
    #[arg(long, value_name = "NAME")]
    backend: Option<String>,

    /// POST, PUT, PATCH or DELETE [default: POST]
    #[arg(long)]
    method: Option<String>,

    /// Appended to the backend's URL, with each {field} filled from the body [default: /NAME]
    #[arg(long)]
    path: Option<String>,

    /// What it does, for agents and reviewers
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    description: Option<String>,

    /// A JSON Schema for the body, in JSON or YAML; '' removes it
    #[arg(long, value_name = "FILE")]
    schema: Option<String>,

    /// The fields whose values reviewers see, separated by commas, or `none`; '' for the default,
    /// which is none except in the built-in actions
    #[arg(long, value_name = "FIELD", value_delimiter = ',')]
    show: Option<Vec<String>>,

    /// The shown fields that a reviewer may change, separated by commas; '' for none
    #[arg(long, value_name = "FIELD", value_delimiter = ',')]
    editable: Option<Vec<String>>,
}

impl ActionCommand {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let server = remote.connect().await?;
        match self {
            Self::Set(change) => {
                let name = change.name.clone();
                let current = find(&server, &name).await?;
                let action = Some(change.apply(current.unwrap_or(Action {
                    name,
                    ..Default::default()
                }))?);
                let answer = server
                    .catalog()
                    .put_action(PutActionRequest { action })
                    .await?;
                remote.print(answer.get_ref(), |answer| {
                    print_all(answer.action.as_slice())
                })
            }
            Self::Import(import) => import.run(remote, &server).await,
            Self::Accept { name, etag } => {
                let sentence = format!("Accepted the change to {name}.");
                let etag = etag.unwrap_or_default();
                let request = AcceptActionRequest { name, etag };
                let answer = server.catalog().accept_action(request).await?;
                remote.confirm(answer.get_ref(), &sentence)
            }
            Self::List => {
                let list = ListActionsResponse {
                    actions: list(&server).await?,
                    ..Default::default()
                };
                remote.print(&list, |list| print_all(&list.actions))
            }
            Self::Get { name } => {
                let answer = server
                    .catalog()
                    .get_action(GetActionRequest { name })
                    .await?;
                remote.print(answer.get_ref(), |answer| {
                    answer.action.iter().try_for_each(print_one)
                })
            }
            Self::Delete { name } => {
                let sentence = format!("Removed the action {name}.");
                let answer = server
                    .catalog()
                    .delete_action(DeleteActionRequest { name })
                    .await?;
                remote.confirm(answer.get_ref(), &sentence)
            }
        }
    }
}

impl SetAction {
    fn apply(self, mut action: Action) -> Result<Action> {
        let fields = |given: Vec<String>| {
            let named = given.iter().filter_map(|field| input::filled(Some(field)));
            named.map(str::to_owned).collect()
        };
        action.backend = self.backend.unwrap_or(action.backend);
        action.http_method = self.method.unwrap_or(action.http_method);
        action.http_path = self.path.unwrap_or(action.http_path);
        action.description = self.description.unwrap_or(action.description);
        action.show = self.show.map_or(action.show, fields);
        action.editable = self.editable.map_or(action.editable, fields);
        match self.schema.as_deref() {
            Some("") => action.input_schema.clear(),
            Some(file) => action.input_schema = yaml::Document::read(file)?.json,
            None => {}
        }
        Ok(action)
    }
}

async fn find(server: &Connection, name: &str) -> Result<Option<Action>> {
    match server
        .catalog()
        .get_action(GetActionRequest {
            name: name.to_owned(),
        })
        .await
    {
        Err(status) if status.code() == Code::NotFound => Ok(None),
        found => Ok(found?.into_inner().action),
    }
}

pub async fn list(server: &Connection) -> Result<Vec<Action>> {
    paging::all(async |page_size, page_token| {
        let request = ListActionsRequest {
            page_size,
            page_token,
        };
        let page = server.catalog().list_actions(request).await?.into_inner();
        Ok((page.actions, page.next_page_token))
    })
    .await
}

fn route(action: &Action) -> String {
    match &action.upstream_tool {
        Some(tool) => imports::route(tool),
        None => format!("{} {}", action.http_method, action.http_path),
    }
}

fn print_all(actions: &[Action]) -> Result<()> {
    let row = |it: &Action| {
        [
            it.name.clone(),
            it.backend.clone(),
            route(it),
            it.show.join(","),
            it.editable.join(","),
        ]
    };
    let headings = ["NAME", "BACKEND", "ROUTE", "SHOW", "EDITABLE"];
    table::rows(
        headings,
        actions.iter().map(row),
        "No actions. Add some with `holdgate action set` or `import`.",
    )
}

fn print_one(action: &Action) -> Result<()> {
    Fields::default()
        .add("Name", &action.name)
        .add_each("Description", action.description.lines())
        .add("Backend", &action.backend)
        .add("Route", route(action))
        .add("Show", action.show.join(", "))
        .add("Editable", action.editable.join(", "))
        .add_each("Schema", yaml::indented(&action.input_schema).lines())
        .print()?;
    action
        .upstream_tool
        .iter()
        .try_for_each(imports::print_change)
}
