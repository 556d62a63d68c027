//! The form that approves or rejects, and how far an entry is from its quorum.

use maud::{Markup, html};

use crate::{
    dashboard::{
        form::{no_default_button, unknown_button},
        inbox,
        text::{counted, visible},
        visit::Visit,
    },
    domain::{
        access::{Identity, Operator, can},
        approvals::EntryView,
        error::{Error, Result},
    },
    service::{Approving, DecisionInput},
};

/// `edit` is in the same form, so that no button can leave a typed value or reason behind.
pub fn form(visit: &Visit, view: &EntryView, links_to_edit: bool, edit: Markup) -> Markup {
    let write = &view.entry.submission;
    let approves = is_approver(visit, view);
    let in_inbox = visit.path == "/";
    let content = html! {
        (no_default_button())
        input type="hidden" name="digest" value=(write.summary.sha256);
        @if in_inbox { input type="hidden" name="from-inbox" value={ "?" (visit.query.query_of(&inbox::KEPT)) }; }
        div.decide {
            (reason_field(if in_inbox { "" } else { visit.form.get("reason") }))
            @if links_to_edit && approves {
                a.button.edit href={ "/approvals/" (write.id) "?edit=1#edit" } { "Edit" }
            }
            button.danger name="do" value="reject" formnovalidate { "Reject" }
            @if approves {
                button.primary name="do" value="approve" disabled[waits_for_others(visit, view)] { "Approve" }
            }
        }
        (edit)
    };
    html! { @if visit.may::<can::Decide>() { (visit.post_to(&format!("/approvals/{}", write.id), content)) } }
}

pub fn reason_field(typed: &str) -> Markup {
    html! {
        input name="reason" value=(typed) aria-label="Reason" placeholder="Reason (the agent sees it)" autocomplete="off";
    }
}

/// The decision that the pressed button stands for, on the body that was on the screen.
pub fn read(visit: &Visit, digest: &str, reason: &str, patch: String) -> Result<DecisionInput> {
    let reason = reason.trim().to_owned();
    let expected_sha256 = digest.trim().to_owned();
    match visit.pressed() {
        "reject" => Ok(DecisionInput::Reject {
            reason,
            expected_sha256,
        }),
        "approve" | "edit" if expected_sha256.is_empty() => Err(Error::invalid(
            "An approval must name the digest of the body that you saw. Reload the page.",
        )),
        "approve" | "edit" => Ok(DecisionInput::Approve(Approving {
            reason,
            patch,
            expected_sha256,
        })),
        _ => Err(unknown_button()),
    }
}

pub fn progress(visit: &Visit, view: &EntryView) -> Markup {
    let Some(tally) = &view.tally else {
        return html! {};
    };
    let needed = tally.quorum.approvals;
    let names: Vec<_> = view
        .entry
        .approvers()
        .iter()
        .map(|actor| actor.name.as_str())
        .collect();
    html! {
        meter value=(tally.received) max=(needed) aria-label="Approvals" {}
        span {
            strong { (tally.received) " of " (counted(needed, "approval", "approvals")) }
            @if !names.is_empty() { ", by " (visible(&names.join(", "))) }
            "."
            @if waits_for_others(visit, view) {
                " Somebody else must give the next."
            } @else if !tally.quorum.approvers.is_empty() {
                " May approve: " (visible(&tally.quorum.approvers.join(", "))) "."
            }
            @if view.bars_viewer { " You made the agent's key, so you may not approve." }
            @else if !tally.quorum.self_approval { " Whoever made the agent's key may not approve." }
        }
    }
}

pub fn is_approver(visit: &Visit, view: &EntryView) -> bool {
    let Identity::Operator { id, role, .. } = visit.caller.identity else {
        return false;
    };
    let me = Operator {
        id,
        email: visit.caller.name.clone(),
        role,
        created_at: Default::default(),
    };
    let quorums = &view.entry.submission.quorums;
    visit.may::<can::Decide>()
        && !view.bars_viewer
        && (quorums.is_empty() || quorums.iter().any(|quorum| quorum.admits(&me)))
}

pub fn waits_for_others(visit: &Visit, view: &EntryView) -> bool {
    let me = visit.caller.actor();
    let short = view
        .tally
        .as_ref()
        .is_some_and(|tally| tally.received < tally.quorum.approvals);
    short && view.entry.approvers().iter().any(|actor| actor.is(&me))
}
