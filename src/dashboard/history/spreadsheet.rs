//! The history as CSV that is safe to open in a spreadsheet.

use axum::{body::Body, response::IntoResponse};
use futures_util::{StreamExt, stream};
use http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};

use crate::{
    dashboard::{
        Reply, entry::outcome::final_decision, text::spelled_out, time::exact, visit::Visit,
    },
    domain::{
        approvals::{DecisionKind, EntryView},
        cell,
        error::{Error, Result},
    },
};

const COLUMNS: [&str; 17] = [
    "approval_id",
    "created_at",
    "action",
    "status",
    "agent",
    "key_id",
    "matched_rule",
    "justification",
    "labels",
    "shown_fields",
    "approvers",
    "decided_by",
    "decided_at",
    "reason",
    "finished_at",
    "failure_reason",
    "reconciled_as",
];
/// Without it, Excel reads UTF-8 as a legacy code page.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A failure midway breaks the download off, so a short file cannot pass for a whole one.
pub async fn export(visit: Visit) -> Reply {
    let (filter, _) = super::filter(&visit).await?;
    let pages = visit.service.entries.export(visit.permit()?, filter);
    let heading = [BYTE_ORDER_MARK, &lines([COLUMNS.map(String::from)])?].concat();
    let rows = pages.map(|page| lines(page?.iter().map(row)));
    let headers = [
        (CONTENT_TYPE, "text/csv; charset=utf-8"),
        (
            CONTENT_DISPOSITION,
            "attachment; filename=\"holdgate-history.csv\"",
        ),
    ];
    Ok((
        headers,
        Body::from_stream(stream::iter([Ok(heading)]).chain(rows)),
    )
        .into_response())
}

type Row = [String; COLUMNS.len()];

fn row(view: &EntryView) -> Row {
    let (entry, write) = (&view.entry, &view.entry.submission);
    let record = final_decision(entry);
    let shown = write.summary.fields.iter().filter_map(|field| {
        let cut = if field.value_truncated { "…" } else { "" };
        Some(format!("{}: {}{cut}", field.path, field.value.as_ref()?))
    });
    let labels = write
        .notes
        .labels
        .iter()
        .map(|(name, value)| format!("{name}: {value}"));
    let approvers = entry.approvers().into_iter().map(ToString::to_string);
    let finding = entry
        .reconciliation()
        .map(|record| match record.decision.kind {
            DecisionKind::Ran => "ran",
            _ => "did_not_run",
        });
    [
        write.id.to_string(),
        exact(entry.created_at),
        write.action.clone(),
        entry.status.as_str().to_owned(),
        write.submitted_by.name.clone(),
        write.key_id.to_string(),
        write.matched_rule.clone(),
        write.notes.justification.clone(),
        Vec::from_iter(labels).join("\n"),
        Vec::from_iter(shown).join("\n"),
        Vec::from_iter(approvers).join("\n"),
        record
            .map(|record| record.decision.actor.to_string())
            .unwrap_or_default(),
        record.map(|record| exact(record.at)).unwrap_or_default(),
        record
            .map(|record| record.decision.reason.clone())
            .unwrap_or_default(),
        entry.finished_at.map(exact).unwrap_or_default(),
        entry.progress.failure.map_or("", Into::into).to_owned(),
        finding.unwrap_or_default().to_owned(),
    ]
}

fn lines(rows: impl IntoIterator<Item = Row>) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::Always)
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::new());
    for row in rows {
        writer
            .write_record(row.iter().map(|cell| cell::inert(&spelled_out(cell))))
            .map_err(Error::internal)?;
    }
    writer.into_inner().map_err(Error::internal)
}
