//! The history as CSV that is safe to open in a spreadsheet.

use axum::{body::Body, response::IntoResponse};
use futures_util::{StreamExt, stream};
use http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};

use crate::{
    dashboard::{
        Reply, entry::outcome::deciding_ruling, text::spelled_out, time::exact, visit::Visit,
    },
    domain::{
        entry::Approval,
        error::{Error, Result},
        ruling::RulingKind,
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
    let pages = visit
        .service
        .export(visit.permit()?, super::filter(&visit.query)?);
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

fn row(approval: &Approval) -> Row {
    let (entry, write) = (&approval.entry, &approval.entry.submission);
    let ruling = deciding_ruling(entry);
    let shown = write.summary.fields.iter().filter_map(|field| {
        let cut = if field.value_truncated { "…" } else { "" };
        Some(format!("{}: {}{cut}", field.path, field.value.as_ref()?))
    });
    let labels = write
        .labels
        .iter()
        .map(|(name, value)| format!("{name}: {value}"));
    let approvers = entry.approvers().into_iter().map(ToString::to_string);
    let finding = entry.reconciliation().map(|ruling| match ruling.word.kind {
        RulingKind::Ran => "ran",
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
        write.justification.clone(),
        Vec::from_iter(labels).join("\n"),
        Vec::from_iter(shown).join("\n"),
        Vec::from_iter(approvers).join("\n"),
        ruling
            .map(|ruling| ruling.word.actor.to_string())
            .unwrap_or_default(),
        ruling.map(|ruling| exact(ruling.at)).unwrap_or_default(),
        ruling
            .map(|ruling| ruling.word.reason.clone())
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
            .write_record(row.iter().map(|cell| inert(cell)))
            .map_err(Error::internal)?;
    }
    writer.into_inner().map_err(Error::internal)
}

/// Puts an apostrophe before whatever could start a formula. Where the list separator is a
/// semicolon, a spreadsheet starts new cells and rows in the middle of ours.
fn inert(cell: &str) -> String {
    let spelled = spelled_out(cell);
    let mut safe = String::new();
    for (at, part) in spelled.split_inclusive([';', '\t', '\n']).enumerate() {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let formula = match start.chars().next() {
            Some('=' | '+' | '@' | '＝' | '＋' | '－' | '＠' | '-') => true,
            _ => at == 0 && part.starts_with(['\t', '\r', '\n']),
        };
        safe.push_str(if formula { "'" } else { "" });
        safe.push_str(part);
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::inert;

    #[test]
    fn nothing_in_a_cell_can_start_a_formula() {
        assert_eq!(inert("=1+1"), "'=1+1");
        assert_eq!(inert("  @SUM(A1)"), "'  @SUM(A1)");
        assert_eq!(inert("a;=1\n-2"), "a;'=1\n'-2");
        assert_eq!(inert("\t+1"), "'\t'+1");
        assert_eq!(
            inert("2 + 2 = 4; a@example.com"),
            "2 + 2 = 4; a@example.com"
        );
    }
}
