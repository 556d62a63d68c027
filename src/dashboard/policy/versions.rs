//! Earlier policies, and going back to one.

use axum::response::Response;
use maud::html;

use super::{TABLE, etag_field, laid_out, unchanged_policy};
use crate::{
    dashboard::{
        Reply,
        controls::{Tone, badge, empty_state},
        entry::outcome::actor,
        layout::Done,
        text::paragraphs,
        time,
        visit::Visit,
    },
    domain::{access::can, error::Result},
};

pub async fn show(visit: Visit) -> Reply {
    let permit = visit.permit()?;
    let policy = visit.service.get_policy(&permit).await?;
    let versions = visit
        .service
        .list_policy_versions(&permit, &visit.page_request()?)
        .await?;
    let content = html! {
        @if versions.items.is_empty() {
            (empty_state("The defaults are in force", html! {
                "Each time the " a href=(TABLE) { "rules" } " are saved, that version is kept here."
            }))
        }
        @for version in &versions.items {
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
                    pre { (paragraphs(&laid_out(&version.document))) }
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

pub async fn restore(visit: Visit) -> Reply {
    let outcome = apply(&visit).await;
    visit.answer(outcome, show).await
}

async fn apply(visit: &Visit) -> Result<Response> {
    let (permit, version) = (visit.permit()?, visit.form.choice("version")?);
    let etag = unchanged_policy(visit).await?.version.to_string();
    visit
        .service
        .restore_policy_version(&permit, version, &etag)
        .await?;
    Ok(Done::PolicySaved.at(TABLE))
}
