//! `action import`: an OpenAPI document's write operations become actions.

mod names;
mod operation;
mod schema;
mod specification;
#[cfg(test)]
mod tests;

use std::{collections::HashMap, time::Duration};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use tokio::time::Instant;
use tonic::Code;

use self::{names::Names, specification::Specification};
use super::actions;
use crate::{
    cli::{
        connection::{Connection, Remote},
        output,
        retry::Retries,
        table,
        yaml::Document,
    },
    proto::{Action, GetBackendRequest, PutActionRequest, backend::Kind},
};

const PATIENCE: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub struct Import {
    /// OpenAPI 3.0 or 3.1, in JSON or YAML; - for standard input
    file: String,

    /// The backend that the actions run on
    #[arg(long, value_name = "NAME")]
    backend: String,

    /// Put this before every action's name
    #[arg(
        long,
        value_name = "TEXT",
        default_value = "",
        hide_default_value = true
    )]
    prefix: String,

    /// Say what would be imported, and change nothing
    #[arg(long)]
    dry_run: bool,
}

#[derive(Default, Serialize)]
struct Report {
    imported: Vec<Imported>,
    skipped: Vec<Skipped>,
}

#[derive(Serialize)]
struct Imported {
    action: String,
    operation: String,
    change: &'static str,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct Skipped {
    operation: String,
    reason: String,
}

impl Import {
    pub async fn run(self, remote: &Remote, server: &Connection) -> Result<()> {
        let document = Document::read(&self.file)?;
        let specification = Specification::parse(&document.json).context(document.name.clone())?;
        let backend = self.backend_for(server, &specification).await?;
        let existing = actions::list(server).await?;
        let existing: HashMap<_, _> = existing
            .iter()
            .map(|action| (&action.name, action))
            .collect();
        let mut report = Report::default();
        let own = existing.values().filter(|action| action.backend == backend);
        let mut names = Names {
            prefix: self.prefix.clone(),
            backend: backend.clone(),
            existing: own
                .map(|it| {
                    (
                        it.name.clone(),
                        names::route(&it.http_method, &it.http_path),
                    )
                })
                .collect(),
            ..Names::default()
        };
        for (operation, found) in specification.operations() {
            let drafted = found.and_then(|found| found.draft(&mut names));
            let outcome = match drafted {
                Ok((action, notes)) => {
                    let (name, old) = (action.name.clone(), existing.get(&action.name).copied());
                    let saved = self
                        .save(
                            server,
                            Action {
                                backend: backend.clone(),
                                ..action
                            },
                            old,
                        )
                        .await;
                    let saved = saved.with_context(|| {
                        format!("stopped at {name}; it is safe to import again")
                    })?;
                    saved.map(|change| (name, change, notes))
                }
                Err(reason) => Err(reason),
            };
            match outcome {
                Ok((action, change, notes)) => report.imported.push(Imported {
                    action,
                    operation,
                    change,
                    notes,
                }),
                Err(reason) => report.skipped.push(Skipped { operation, reason }),
            }
        }
        if remote.json {
            output::json(&report)
        } else {
            report.print(self.dry_run)
        }?;
        ensure!(
            !report.imported.is_empty(),
            "{} has no operation that can be imported",
            document.name
        );
        Ok(())
    }

    async fn backend_for(
        &self,
        server: &Connection,
        specification: &Specification,
    ) -> Result<String> {
        let request = GetBackendRequest {
            name: self.backend.clone(),
        };
        let answer = server.catalog().get_backend(request).await;
        let answer =
            answer.with_context(|| format!("cannot import to the backend {}", self.backend))?;
        let backend = answer.into_inner().backend.unwrap_or_default();
        if let (Some(Kind::Http(http)), Some(base)) = (&backend.kind, specification.base_path())
            && !http.base_url.contains(base)
        {
            output::note(&format!(
                "The document's paths are under {base}, which the backend's URL {} lacks.",
                http.base_url
            ));
        }
        Ok(backend.name)
    }

    /// What changed, or why the action was left out.
    async fn save(
        &self,
        server: &Connection,
        mut action: Action,
        old: Option<&Action>,
    ) -> Result<Result<&'static str, String>> {
        if let Some(old) = old {
            if old.backend != action.backend {
                return Ok(Err(format!(
                    "the action {} exists, on the backend {}; use --prefix",
                    old.name, old.backend
                )));
            }
            (action.show, action.editable) = (old.show.clone(), old.editable.clone());
            if action == *old {
                return Ok(Ok("unchanged"));
            }
        }
        if !self.dry_run {
            let request = PutActionRequest {
                action: Some(action),
            };
            let retries = Retries::until(Some(Instant::now() + PATIENCE));
            match retries
                .call(async || server.catalog().put_action(request.clone()).await)
                .await
            {
                Err(status) if status.code() == Code::InvalidArgument => {
                    return Ok(Err(status.message().to_owned()));
                }
                saved => saved?,
            };
        }
        Ok(Ok(if old.is_some() { "updated" } else { "created" }))
    }
}

impl Report {
    fn print(&self, dry_run: bool) -> Result<()> {
        let imported = self.imported.iter().map(|it| {
            [
                it.action.clone(),
                it.operation.clone(),
                it.change.to_owned(),
                it.notes.join("; "),
            ]
        });
        table::rows(
            ["ACTION", "OPERATION", "CHANGE", "NOTES"],
            imported,
            "No actions.",
        )?;
        output::line("")?;
        if !self.skipped.is_empty() {
            let skipped = self
                .skipped
                .iter()
                .map(|it| [it.operation.clone(), it.reason.clone()]);
            table::rows(["SKIPPED", "WHY"], skipped, "")?;
            output::line("")?;
        }
        let verb = if dry_run { "Would import" } else { "Imported" };
        output::line(&format!(
            "{verb} {} and skipped {}.",
            self.imported.len(),
            self.skipped.len()
        ))?;
        if self.imported.iter().any(|it| it.change == "created") {
            output::note(
                "Reviewers see no values until you name them: holdgate action set NAME --show /field",
            );
        }
        Ok(())
    }
}
