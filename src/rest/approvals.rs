//! Reading entries.

use axum::{Json, extract::State};
use serde::{Deserialize, Serialize};
use strum::VariantArray;
use utoipa::{IntoParams, ToSchema};

use super::{
    Door, Reply,
    query::{self, Query},
};
use crate::{
    domain::{
        access::can,
        approvals::{EntryFilter, Status},
        error::{Error, Result},
        glob,
        ids::{self, EntryId},
        page::PageRequest,
        text,
    },
    service::Permit,
    view::json::Approval,
};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct WaitOption {
    /// Answers once the entry is final, or as it stands after this long. One hour at most.
    #[param(example = "30s")]
    wait: Option<String>,
}

/// Read an entry
#[utoipa::path(
    get,
    path = "/v1/agent-approvals/{id}",
    params(("id" = Uuid, Path), WaitOption),
    responses((status = 200, description = "The entry.", body = Approval)),
)]
pub async fn get_approval(
    caller: Permit<can::Follow>,
    State(service): Door,
    id: EntryId,
    Query(WaitOption { wait }): Query<WaitOption>,
) -> Reply<Json<Approval>> {
    let approval = match wait {
        Some(wait) => {
            let timeout = query::duration("wait", &wait)?;
            service.entries.wait(&caller, id, timeout, None).await?
        }
        None => service.entries.get(&caller, id).await?,
    };
    Ok(Json(approval.into()))
}

#[derive(Default, Deserialize, IntoParams)]
#[serde(default, rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct Filters {
    /// In either letter case; repeated, or with commas. None means every status.
    #[param(example = json!(["pending_approval"]))]
    status: Vec<String>,
    /// A name, or a glob such as `refund_*`.
    action: String,
    /// Only entries that this key submitted.
    #[param(value_type = Option<Uuid>)]
    key_id: String,
    /// Exclusive.
    #[param(format = DateTime)]
    created_after: String,
    /// Exclusive.
    #[param(format = DateTime)]
    created_before: String,
    /// Only entries whose outcome is unknown and that nobody has reconciled.
    #[param(value_type = Option<bool>)]
    unreconciled: Option<String>,
    /// 50 by default, and no more than 500 are given. A page of large entries is shorter.
    #[param(value_type = Option<u32>)]
    page_size: String,
    /// The `nextPageToken` of the page before.
    page_token: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ApprovalPage {
    approvals: Vec<Approval>,
    /// Empty on the last page.
    next_page_token: String,
}

/// List entries, newest first
#[utoipa::path(
    get,
    path = "/v1/agent-approvals",
    params(Filters),
    responses((status = 200, description = "One page.", body = ApprovalPage)),
)]
pub async fn list_approvals(
    caller: Permit<can::List>,
    State(service): Door,
    Query(filters): Query<Filters>,
) -> Reply<Json<ApprovalPage>> {
    let statuses = query::items(&filters.status).map(status);
    let filter = EntryFilter {
        statuses: statuses.collect::<Result<_>>()?,
        action: text::unless_blank(&filters.action, glob::filter)?,
        key_name: None,
        follows_findings: false,
        key_id: ids::parse_optional("keyId", &filters.key_id)?,
        created_after: query::time("createdAfter", &filters.created_after)?,
        created_before: query::time("createdBefore", &filters.created_before)?,
        unreconciled: query::flag("unreconciled", filters.unreconciled)?,
    };
    let page = PageRequest::parse(page_size(&filters.page_size)?, &filters.page_token)?;
    let page = service.entries.list(&caller, &filter, &page).await?;
    let approvals = page.items.into_iter().map(Approval::from);
    Ok(Json(ApprovalPage {
        approvals: approvals.collect(),
        next_page_token: page.next_token,
    }))
}

fn status(name: &str) -> Result<Status> {
    let name = name.to_ascii_lowercase();
    let name = name.strip_prefix("approval_status_").unwrap_or(&name);
    name.parse().map_err(|_| {
        let names: Vec<_> = Status::VARIANTS.iter().map(|it| it.as_str()).collect();
        Error::invalid(format!("status must be one of {}.", names.join(", ")))
    })
}

fn page_size(text: &str) -> Result<i32> {
    use std::num::IntErrorKind::{Empty, PosOverflow};
    match text.trim().parse::<i32>() {
        Ok(size) if size >= 0 => Ok(size),
        Err(error) if *error.kind() == Empty => Ok(0),
        Err(error) if *error.kind() == PosOverflow => Ok(i32::MAX),
        _ => Err(Error::invalid(
            "pageSize must be a whole number, such as 50.",
        )),
    }
}
