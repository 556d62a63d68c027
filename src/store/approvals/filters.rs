//! Turns a filter on entries into SQL, the same for lists, counts and charts.

use sqlx::{Postgres, QueryBuilder};
use strum::VariantArray;

use crate::domain::{
    approvals::{EntryFilter, Status},
    glob,
    ids::TenantId,
};

/// The predicate of the index `approvals_unreconciled`.
const UNRECONCILED: &str = "status IN ('failed', 'cancelled') AND may_have_run AND NOT reconciled";
/// A finding is an entry's last ruling.
const RAN: &str = "reconciled AND rulings->-1->>'kind' = 'ran'";

/// One condition for each index range to merge. An overdue entry counts as expired.
pub fn status_conditions(filter: &EntryFilter) -> Vec<String> {
    let stored = |status: &Status| format!("status = '{}'", status.as_str());
    let pending = stored(&Status::PendingApproval);
    let wanted = Status::VARIANTS
        .iter()
        .filter(|status| filter.statuses.contains(status));
    if filter.unreconciled {
        let wanted = Vec::from_iter(wanted.map(stored));
        let wanted = if wanted.is_empty() {
            "true".to_owned()
        } else {
            wanted.join(" OR ")
        };
        return vec![format!("{UNRECONCILED} AND ({wanted})")];
    }
    if filter.statuses.is_empty() {
        let names_one_action = filter
            .action
            .as_deref()
            .is_some_and(|it| !glob::has_wildcard(it));
        return if names_one_action || filter.key_id.is_some() {
            vec!["true".to_owned()]
        } else {
            Status::VARIANTS.iter().map(stored).collect()
        };
    }
    let ran = |status| format!("{} AND {RAN}", stored(&status));
    wanted
        .flat_map(|status| match status {
            Status::Executed if filter.follows_findings => {
                vec![stored(status), ran(Status::Failed), ran(Status::Cancelled)]
            }
            Status::Failed | Status::Cancelled if filter.follows_findings => {
                vec![format!("{} AND NOT ({RAN})", stored(status))]
            }
            Status::PendingApproval => vec![format!("{pending} AND expires_at > now()")],
            Status::Expired => vec![stored(status), format!("{pending} AND expires_at <= now()")],
            _ => vec![stored(status)],
        })
        .collect()
}

/// FROM and WHERE, for one of the [`status_conditions`].
pub fn push_matching(
    sql: &mut QueryBuilder<Postgres>,
    tenant: TenantId,
    status_condition: &str,
    filter: &EntryFilter,
) {
    sql.push(" FROM approvals WHERE created_at > '-infinity' AND tenant_id = ");
    sql.push_bind(tenant).push(" AND ").push(status_condition);
    match &filter.action {
        Some(pattern) if glob::has_wildcard(pattern) => {
            let like = pattern
                .replace('_', r"\_")
                .replace('*', "%")
                .replace('?', "_");
            sql.push(" AND action LIKE ").push_bind(like);
        }
        Some(action) => {
            sql.push(" AND action = ").push_bind(action);
        }
        None => {}
    }
    if let Some(key) = filter.key_id {
        sql.push(" AND key_id = ").push_bind(key);
    }
    if let Some(after) = filter.created_after {
        sql.push(" AND created_at > ").push_bind(after);
    }
    if let Some(before) = filter.created_before {
        sql.push(" AND created_at < ").push_bind(before);
    }
    if let Some(name) = &filter.key_name {
        sql.push(" AND key_id = ANY (ARRAY(SELECT id FROM api_keys WHERE tenant_id = ");
        sql.push_bind(tenant).push(" AND lower(name) = lower(");
        sql.push_bind(name).push(")))");
    }
}

/// The union of one subquery for each of the [`status_conditions`].
pub fn push_branches(
    sql: &mut QueryBuilder<Postgres>,
    filter: &EntryFilter,
    mut branch: impl FnMut(&mut QueryBuilder<Postgres>, &str),
) {
    for (index, condition) in status_conditions(filter).iter().enumerate() {
        sql.push(if index > 0 {
            " UNION ALL SELECT * FROM ("
        } else {
            "SELECT * FROM ("
        });
        branch(sql, condition);
        sql.push(") branch");
    }
}
