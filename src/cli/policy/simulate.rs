//! `policy simulate`.

use anyhow::Result;

use super::file::PolicyFile;
use crate::{
    cli::{connection::Remote, input, output, table, values},
    proto::{Comparison, SampleWrite, SimulatePolicyRequest, Verdict},
};

#[derive(clap::Args)]
pub struct Simulate {
    /// JSON or YAML; - for standard input
    file: String,

    /// Also try this write, whose body is JSON or @FILE. May be repeated
    #[arg(long, num_args = 2, value_names = ["ACTION", "BODY"])]
    sample: Vec<String>,

    /// What conditions see as the samples' `agent.name`
    #[arg(long, value_name = "NAME", requires = "sample")]
    agent: Option<String>,

    /// A label on every sample. May be repeated
    #[arg(long = "label", value_name = "NAME=VALUE", value_parser = values::label, requires = "sample")]
    labels: Vec<(String, String)>,
}

impl Simulate {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let file = PolicyFile::read(&self.file)?;
        let (samples, _) = self.sample.as_chunks();
        let sample = |[action, body]: &[String; 2]| {
            Ok(SampleWrite {
                action: action.clone(),
                body: input::text_or_file(body)?,
                labels: self.labels.iter().cloned().collect(),
                agent_name: self.agent.clone().unwrap_or_default(),
            })
        };
        let request = SimulatePolicyRequest {
            document: file.json(),
            samples: samples.iter().map(sample).collect::<Result<_>>()?,
        };
        let answer = remote
            .connect()
            .await?
            .policy()
            .simulate_policy(request)
            .await;
        remote.print(
            answer.map_err(|status| file.refusal(status))?.get_ref(),
            |answer| {
                if !samples.is_empty() {
                    let rows = samples
                        .iter()
                        .zip(&answer.samples)
                        .map(|([action, _], it)| row(action.clone(), it));
                    table::rows(["SAMPLE", "TODAY", "PROPOSED"], rows, "")?;
                    output::line("")?;
                }
                let (changed, examined) = (answer.entries_changed, answer.entries_examined);
                output::line(&format!(
                    "{changed} of {examined} recent entries would get another mode."
                ))?;
                if answer.changes.is_empty() {
                    return Ok(());
                }
                let rows = answer
                    .changes
                    .iter()
                    .map(|it| row(it.count.to_string(), it));
                table::rows(["ENTRIES", "TODAY", "PROPOSED"], rows, "")
            },
        )
    }
}

fn row(what: String, comparison: &Comparison) -> [String; 3] {
    let describe = |verdict: &Verdict| {
        let mode = values::word(verdict.mode())
            .to_lowercase()
            .replace('_', "-");
        let terms = [
            Some(match verdict.approvals {
                ..2 => format!("{mode} ({})", verdict.rule),
                approvals => format!("{mode} by {approvals} people ({})", verdict.rule),
            }),
            verdict.over_budget.then(|| "over budget".to_owned()),
            verdict
                .ttl
                .map(|ttl| format!("ttl {}", values::span(ttl.seconds))),
            (!verdict.approvers.is_empty())
                .then(|| format!("from {}", verdict.approvers.join(" or "))),
            verdict
                .no_self_approval
                .then(|| "no self-approval".to_owned()),
            verdict
                .cooldown
                .map(|time| format!("cooldown {}", values::span(time.seconds))),
        ];
        Vec::from_iter(terms.into_iter().flatten()).join(", ")
    };
    let describe = |verdict: &Option<Verdict>| verdict.as_ref().map(describe).unwrap_or_default();
    [
        what,
        describe(&comparison.current),
        describe(&comparison.proposed),
    ]
}
