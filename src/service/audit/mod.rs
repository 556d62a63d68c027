//! Reading the audit trail, and noting in it what changes no setting.

pub mod chaining;

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use self::chaining::{AuditChain, Chained};
use super::{Caller, Permit};
use crate::{
    domain::{
        access::can,
        audit::{
            keys::{PublicKey, Salt, Statement},
            record::Header,
        },
        error::{Error, Reason, Result},
        ids::EntryId,
        page::{Page, PageRequest},
    },
    store::Store,
};

/// How long an export spends on chaining what the background task has yet to.
const CATCH_UP_TIME: Duration = Duration::from_secs(5);

pub struct Audit {
    pub(super) store: Arc<Store>,
    pub(super) chain: Arc<AuditChain>,
}

impl Audit {
    /// A page of an export's lines.
    pub async fn export_audit_trail(
        &self,
        caller: &Permit<can::Audit>,
        from: i64,
        page_token: &str,
    ) -> Result<Page<String>> {
        // A token holds the last position that was read, and the last of the export.
        let page = PageRequest::<(i64, i64)>::parse(i32::MAX, page_token)?;
        let mut lines = Vec::new();
        let (first, last) = match page.after {
            Some((read, last)) => (read.saturating_add(1), last),
            None => {
                let export = self.begin_export(caller, from).await?;
                let range = (export.first, export.last);
                lines.push(serde_json::to_string(&Header { export }).map_err(Error::internal)?);
                range
            }
        };
        let store = self.store.audit(caller);
        let stored = store.audit_lines((first, last), page.rows()).await?;
        if first <= last
            && stored
                .first()
                .is_none_or(|&(position, _)| position != first)
        {
            // Any other gap is passed on, for the verifier to name.
            let (chain, _) = self.chain.audit_chain(caller.into()).await?;
            if chain.head.first > first {
                let message = "Retention removed records during this export. Start it again.";
                return Err(Error::new(Reason::CursorOutOfRange, message));
            }
        }
        let page = page.cut(
            stored,
            |(_, line)| line.len() + 8,
            |&(position, _)| (position, last),
        );
        lines.extend(page.items.into_iter().map(|(_, line)| line));
        Ok(Page {
            items: lines,
            next_token: page.next_token,
        })
    }

    async fn begin_export(&self, caller: &Caller, from: i64) -> Result<Statement> {
        if from < 0 {
            return Err(Error::invalid("from_position may not be negative."));
        }
        let started = Instant::now();
        while !matches!(
            self.chain.chain_audit_trail(caller.into()).await?,
            Chained::All
        ) && started.elapsed() < CATCH_UP_TIME
        {}
        let (chain, _) = self.chain.audit_chain(caller.into()).await?;
        let last = chain.head.last;
        if from - 1 > last {
            let message = format!("The trail ends at record {last}, so it has no record {from}.");
            return Err(Error::new(Reason::CursorOutOfRange, message));
        }
        Ok(chain.export_from(from))
    }

    pub async fn audit_key(&self, caller: &Permit<can::Audit>) -> Result<PublicKey> {
        Ok(self.chain.audit_chain(caller.into()).await?.0.key.public())
    }

    /// A salt lets its holder test guesses at a body, so giving one out goes on record.
    pub async fn body_salt(&self, caller: &Permit<can::Audit>, id: EntryId) -> Result<Salt> {
        let details = serde_json::json!({"approvalId": id});
        let store = self.store.audit(caller);
        store
            .note_for_audit("audit.salt_read", &caller.actor(), &details)
            .await?;
        Ok(self
            .chain
            .audit_chain(caller.into())
            .await?
            .0
            .key
            .salt(id.0))
    }
}
