//! An operator's own account.

use axum::response::Response;
use maud::html;

use super::operators::role_name;
use crate::{
    dashboard::{Reply, text::visible, visit::Visit},
    domain::{
        access::Identity,
        error::{Error, Result},
    },
};

pub const PAGE: &str = "/settings/account";

pub async fn show(visit: Visit) -> Reply {
    let controls = html! {
        h2 { "Change your password" }
        input name="email" autocomplete="username" value=(visit.caller.name) hidden;
        (visit.control("current", "Current password").known_as("current_password").password("current-password"))
        (visit.control("new", "New password").known_as("password").hint("At least 8 characters. Your other sessions will end.").password("new-password"))
        (visit.control("again", "Repeat the new password").password("new-password"))
    };
    let content = html! {
        p {
            "Signed in as " strong { (visible(&visit.caller.name)) }
            @if let Identity::Operator { role, .. } = visit.caller.identity { ", with the role " (role_name(role)) }
            "."
        }
        (visit.save_form(true, "Change password", controls))
    };
    Ok(visit.settings_page("Account", "", None, content))
}

pub async fn change(visit: Visit) -> Result<Response> {
    let new = visit.form.get("new");
    if new != visit.form.get("again") {
        return Err(
            Error::invalid("The two new passwords differ. Type them again.").about("again"),
        );
    }
    change_password(&visit, new).await?;
    Ok(visit.done(
        PAGE,
        "Your password is changed, and your other sessions have ended.",
    ))
}

/// The form must have the present one, as `current`.
pub async fn change_password(visit: &Visit, new: &str) -> Result<()> {
    let current = visit.form.get("current");
    if current.is_empty() {
        return Err(
            Error::invalid("Type your current password to set a new one.").about("current"),
        );
    }
    visit
        .service
        .access
        .change_password(&visit.permit()?, current, new, visit.from)
        .await
}
