//! `list` and `get`.

use anyhow::Result;
use prost_types::Timestamp;

use super::printing;
use crate::{
    cli::{connection::Remote, output, paging::Limit, table, values},
    proto::{Approval, ApprovalStatus, GetRequest, ListRequest, ListResponse},
};

const MAX_SHOWN_CHARACTERS: usize = 60;

#[derive(clap::Args)]
pub struct List {
    /// One or several, separated by commas
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    status: Vec<ApprovalStatus>,

    /// Only entries of this action, or of those that match a glob such as 'refund_*'
    #[arg(long)]
    action: Option<String>,

    /// Only entries that this key submitted
    #[arg(long, value_name = "ID")]
    key_id: Option<String>,

    /// Created after a date or time (UTC unless it says otherwise), or within an age such as 2h
    #[arg(long, value_name = "TIME", value_parser = values::moment)]
    since: Option<Timestamp>,

    /// Created before this
    #[arg(long, value_name = "TIME", value_parser = values::moment)]
    until: Option<Timestamp>,

    /// Only writes whose outcome is unknown and that nobody has reconciled
    #[arg(long)]
    unreconciled: bool,

    /// Print only the ids, for another command to take
    #[arg(long)]
    ids: bool,

    #[command(flatten)]
    limit: Limit,
}

impl List {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let server = remote.connect().await?;
        let filter = ListRequest {
            statuses: self.status.into_iter().map(i32::from).collect(),
            action: self.action.unwrap_or_default(),
            key_id: self.key_id.unwrap_or_default(),
            created_after: self.since,
            created_before: self.until,
            unreconciled: self.unreconciled,
            ..Default::default()
        };
        let pages = self.limit.gather(async |page_size, page_token| {
            let request = ListRequest {
                page_size,
                page_token,
                ..filter.clone()
            };
            let page = server.approvals().list(request).await?.into_inner();
            Ok((page.approvals, page.next_page_token))
        });
        let (approvals, next_page_token) = pages.await?;
        if self.ids {
            return approvals
                .iter()
                .try_for_each(|entry| output::line(&entry.approval_id));
        }
        remote.print(
            &ListResponse {
                approvals,
                next_page_token,
            },
            |list| {
                let headings = [
                    "ID",
                    "STATUS",
                    "ACTION",
                    "BY",
                    "CREATED",
                    "TIME LEFT",
                    "SHOWN",
                ];
                table::rows(headings, list.approvals.iter().map(row), "No entries.")
            },
        )
    }
}

fn row(entry: &Approval) -> [String; 7] {
    let fields = entry
        .request_body_summary
        .iter()
        .flat_map(|summary| &summary.fields);
    let shown: Vec<_> = fields
        .filter(|field| field.value.is_some())
        .map(printing::field)
        .collect();
    let mut shown = shown.join(", ");
    if let Some((end, _)) = shown.char_indices().nth(MAX_SHOWN_CHARACTERS) {
        shown.replace_range(end.., "…");
    }
    [
        entry.approval_id.clone(),
        printing::status(entry),
        entry.action.clone(),
        printing::actor(&entry.submitted_by),
        values::time(entry.created_at),
        printing::time_left(entry).unwrap_or_default(),
        shown,
    ]
}

pub async fn get(remote: &Remote, approval_id: String) -> Result<()> {
    let mut approvals = remote.connect().await?.approvals();
    let answer = approvals
        .get(GetRequest { approval_id })
        .await?
        .into_inner();
    remote.print(&answer, |answer| printing::print(&answer.approval))
}
