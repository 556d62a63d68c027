//! Earlier policies, and going back to one.

use axum::response::Response;
use maud::html;

use super::{TABLE, etag_field, laid_out, simulation::announce, unchanged_policy};
use crate::{
    admission,
    dashboard::{
        Reply,
        controls::{Tone, badge, empty_state},
        difference::difference,
        entry::outcome::actor,
        text::paragraphs,
        time,
        visit::Visit,
    },
    domain::{access::can, error::Result},
};

pub async fn show(visit: Visit) -> Reply {
    let permit = visit.permit()?;
    let policy = visit.service.policies.get_policy(&permit).await?;
    let versions = visit
        .service
        .policies
        .list_policy_versions(&permit, &visit.page_request()?)
        .await?;
    let current = laid_out(&policy.document);
    let documents = Vec::from_iter(versions.items.iter().map(|it| laid_out(&it.document)));
    let compare = move || Vec::from_iter(documents.iter().map(|it| difference(&current, it)));
    let differences = admission::off_runtime(compare).await?;
    let content = html! {
        @if versions.items.is_empty() {
            (empty_state("The defaults are in force", html! {
                "Each time the " a href=(TABLE) { "rules" } " are saved, that version is kept here."
            }))
        }
        @for (version, difference) in versions.items.iter().zip(differences) {
            @let is_current = version.version == policy.version;
            details.panel open[is_current] {
                summary {
                    strong { "Version " (version.version) } " "
                    @if is_current { (badge(Tone::Good, "Current")) " " }
                    span.hint {
                        (time::moment(version.created_at)) ", by "
                        @if let Some(author) = &version.author { (actor(author)) } @else { "a change in SQL" }
                    }
                }
                div.stack {
                    @let whole = html! { pre { (paragraphs(&laid_out(&version.document))) } };
                    @if is_current { (whole) } @else {
                        p.hint { "Restoring it would change today's policy like this:" }
                        (difference)
                        details { summary { "The whole version" } (whole) }
                    }
                    @if !is_current && visit.may::<can::Manage>() {
                        (visit.post(html! {
                            (etag_field(&visit, &policy))
                            button name="version" value=(version.version) { "Restore version " (version.version) }
                        }))
                    }
                }
            }
        }
        (visit.pager(&versions.next_token, "Older versions", &[]))
    };
    Ok(super::page(&visit, &policy, content))
}

pub async fn restore(visit: Visit) -> Result<Response> {
    let (permit, version) = (visit.permit()?, visit.form.choice("version")?);
    let etag = unchanged_policy(&visit).await?.version.to_string();
    let saved = visit
        .service
        .policies
        .restore_policy_version(&permit, version, &etag)
        .await?;
    announce(&visit, &saved, TABLE).await
}
