//! Checks an export with neither server nor database.

use std::{
    fs::{self, File},
    io::{self, BufRead, BufReader},
    path::{Path, PathBuf},
};

use anyhow::{Context, anyhow, ensure};
use sha2::{Digest, Sha256};

use crate::domain::audit::{
    keys::{PublicKey, Salt, Statement},
    record::Record,
    verify::{self, Verdict, Verified},
};

#[derive(clap::Args)]
pub struct Options {
    /// A JSON Lines export, or - for standard input
    file: PathBuf,
    /// What `holdgate audit key` printed. Keep your own copy, away from the database
    #[arg(long, env = "HOLDGATE_AUDIT_KEY", value_name = "KEY")]
    public_key: PublicKey,
    /// An earlier export, which this one must contain or continue
    #[arg(long, value_name = "FILE")]
    earlier: Option<PathBuf>,
    /// A file with a write's exact body; the records that are about it are listed
    #[arg(long, value_name = "FILE", requires = "salt")]
    body: Option<PathBuf>,
    /// What `holdgate audit salt` printed for that write's entry
    #[arg(long, requires = "body")]
    salt: Option<Salt>,
}

pub fn run(options: Options) -> anyhow::Result<()> {
    let key = &options.public_key;
    let earlier = options
        .earlier
        .as_deref()
        .map(|path| check(path, |lines| verify::export(lines, key, None, drop)));
    let earlier = earlier.transpose()?;
    let commitments = match options.body.zip(options.salt) {
        Some((path, salt)) => commitments(&path, &salt)?,
        None => Vec::new(),
    };

    let mut about_body = Vec::new();
    let note = |record: Record| {
        let event = record.fact.event.as_ref();
        if event.is_some_and(|event| commitments.contains(&event.body_commitment)) {
            about_body.push(record);
        }
    };
    let Verified { header, .. } = check(&options.file, |lines| {
        verify::export(lines, key, earlier.as_ref(), note)
    })?;

    let Statement { first, last, .. } = header;
    let (tenant, time) = (header.tenant_id, header.signed_at.format("%F %T UTC"));
    if first > last {
        println!("Tenant {tenant} had no records from {first} on, as exported at {time}.");
    } else {
        println!("Records {first} to {last} of tenant {tenant} are intact, as exported at {time}.");
    }
    ensure!(
        commitments.is_empty() || !about_body.is_empty(),
        "no record is about this body; it must be the entry's exact bytes, with that entry's salt"
    );
    for Record { position, fact, .. } in about_body {
        let by = format!("{} {}", fact.actor.kind, fact.actor.name.escape_debug());
        println!(
            "Record {position} is about this body: {} by {}",
            fact.kind,
            by.trim_end()
        );
    }
    Ok(())
}

/// An editor ends a file with a line break, and a body may or may not have had one.
fn commitments(path: &Path, salt: &Salt) -> anyhow::Result<Vec<String>> {
    let body = fs::read(path).with_context(|| unreadable(path))?;
    let trimmed = body.strip_suffix(b"\r\n").or(body.strip_suffix(b"\n"));
    let commit = |bytes: &[u8]| salt.commit(&hex::encode(Sha256::digest(bytes)));
    Ok(trimmed.into_iter().chain([&*body]).map(commit).collect())
}

/// Passes over blank lines, a byte-order mark and the kind of line ending. A fault in reading is
/// reported as that, and not as a missing record.
fn check<T>(
    path: &Path,
    judge: impl FnOnce(&mut dyn Iterator<Item = String>) -> Verdict<T>,
) -> anyhow::Result<T> {
    let reader: Box<dyn BufRead> = match path.to_str() {
        Some("-") => Box::new(io::stdin().lock()),
        _ => Box::new(BufReader::new(
            File::open(path).with_context(|| unreadable(path))?,
        )),
    };
    let mut reading = Ok(());
    let mut lines = reader
        .split(b'\n')
        .map_while(|line| line.map_err(|error| reading = Err(error)).ok())
        // Bytes that are not UTF-8 must not pass for a replacement character in the record.
        .map(|line| String::from_utf8(line).unwrap_or_else(|_| "not UTF-8".to_owned()))
        .map(|line| line.trim_start_matches('\u{feff}').trim().to_owned())
        .filter(|line| !line.is_empty());
    let verdict = judge(&mut lines);
    drop(lines);
    reading.with_context(|| unreadable(path))?;
    verdict.map_err(|fault| anyhow!("{} does not verify: {fault}", path.display()))
}

fn unreadable(path: &Path) -> String {
    format!("cannot read {}", path.display())
}
