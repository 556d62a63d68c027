//! Writes the trail a page at a time, so that its size costs no memory.

use std::io::{self, ErrorKind, Write};

use anyhow::Context;

use crate::{
    cli::connection::Remote,
    domain::audit::{record::Link, spreadsheet},
    proto::{ExportAuditTrailRequest, audit_service_client::AuditServiceClient},
};

#[derive(clap::Args)]
pub struct Options {
    #[arg(long, value_enum, ignore_case = true, default_value = "jsonl")]
    format: Format,
    /// The first record wanted
    #[arg(long, value_name = "POSITION", default_value_t = 1)]
    from: i64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// JSON Lines, which can be verified
    Jsonl,
    /// For a spreadsheet
    Csv,
}

pub async fn run(options: Options, remote: &Remote) -> anyhow::Result<()> {
    let mut client = AuditServiceClient::new(remote.connect().await?.transport());
    let mut request = ExportAuditTrailRequest {
        from_position: options.from,
        page_token: String::new(),
    };
    loop {
        let page = client.export_audit_trail(request.clone()).await;
        let page = page?.into_inner();
        let bytes = match options.format {
            Format::Jsonl => page
                .lines
                .iter()
                .flat_map(|line| [line, "\n"])
                .collect::<String>()
                .into_bytes(),
            Format::Csv => as_csv(&page.lines, request.page_token.is_empty())?,
        };
        match io::stdout().write_all(&bytes) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(()),
            written => written.context("cannot write the export")?,
        }
        if page.next_page_token.is_empty() {
            return Ok(());
        }
        request.page_token = page.next_page_token;
    }
}

fn as_csv(lines: &[String], is_first_page: bool) -> anyhow::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    if is_first_page {
        writer.write_record(spreadsheet::COLUMNS)?;
    }
    for line in lines.iter().skip(is_first_page.into()) {
        let (link, record) =
            Link::parse(line).context("a record is damaged; verify a JSON Lines export")?;
        writer.write_record(spreadsheet::row(link, record))?;
    }
    Ok(writer.into_inner()?)
}
