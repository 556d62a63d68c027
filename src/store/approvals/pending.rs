//! Reads the entries that are being decided, with concurrent reads sharing one statement.

use sqlx::{FromRow, Row};

use super::{EntryStore, circumstances::join_circumstances, row::select_entries};
use crate::{
    admission::BACKGROUND,
    domain::{
        approvals::Entry,
        error::Result,
        ids::{EntryId, TenantId},
    },
    store::{
        Circumstances,
        db::{batcher::Batch, pool::Pool},
    },
};

/// Bounds what one batch reads.
const SMALL_BODY_BYTES: i32 = 16 << 10;

#[derive(sqlx::FromRow)]
pub struct EntryToDecide {
    #[sqlx(flatten)]
    pub entry: Entry,
    /// `None` if it is large. The approval then starts no attempt itself.
    pub sealed_body: Option<Vec<u8>>,
    #[sqlx(flatten)]
    pub circumstances: Circumstances,
}

impl EntryStore<'_> {
    /// `None` unless the entry is pending and in time.
    pub async fn pending_entry(self, id: EntryId) -> Result<Option<EntryToDecide>> {
        let found = self
            .pending_reads
            .ask(self.db.allowance, (self.tenant, id))
            .await?;
        Ok(found.map(|pending| *pending))
    }
}

pub struct PendingReads(pub Pool);

impl Batch for PendingReads {
    type Item = (TenantId, EntryId);
    type Answer = Option<Box<EntryToDecide>>;

    fn bytes(_: &Self::Item) -> usize {
        SMALL_BODY_BYTES as usize
    }

    async fn run(&self, wanted: &[Self::Item]) -> Result<Vec<Self::Answer>> {
        let (tenants, ids): (Vec<_>, Vec<_>) = wanted.iter().copied().unzip();
        // Told how short the arrays are, Postgres would plan every call anew.
        let query = sqlx::query(select_entries!(text:
            ", CASE WHEN octet_length(body) <= $3 THEN body END AS sealed_body, place, around.*
             FROM unnest((SELECT $1::uuid[]), (SELECT $2::uuid[])) WITH ORDINALITY wanted (tenant, entry, place),
             LATERAL (SELECT * FROM approvals WHERE tenant_id = tenant AND id = entry OFFSET 0) a",
            join_circumstances!(),
            "WHERE status = 'pending_approval' AND expires_at > now()"
        ));
        let query = query.bind(tenants).bind(ids).bind(SMALL_BODY_BYTES);
        let mut answers = Vec::from_iter(wanted.iter().map(|_| None));
        for row in query.fetch_all(self.0.on(BACKGROUND)).await? {
            let place: i64 = row.try_get("place")?;
            answers[place as usize - 1] = Some(Box::new(EntryToDecide::from_row(&row)?));
        }
        Ok(answers)
    }
}
