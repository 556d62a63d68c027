//! An operator's own account.

use std::net::{IpAddr, SocketAddr};

use axum::{extract::ConnectInfo, response::Response};
use maud::html;

use super::operators::role_name;
use crate::{
    dashboard::{Reply, layout::Done, text::visible, visit::Visit},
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
        (visit.control("current", "Current password").password("current-password"))
        (visit.control("new", "New password").hint("At least 8 characters. Your other sessions will end.").password("new-password"))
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

pub async fn change(ConnectInfo(peer): ConnectInfo<SocketAddr>, visit: Visit) -> Reply {
    let outcome = apply(&visit, peer.ip()).await;
    visit.answer(outcome, show).await
}

async fn apply(visit: &Visit, from: IpAddr) -> Result<Response> {
    let (current, new) = (visit.form.get("current"), visit.form.get("new"));
    if new != visit.form.get("again") {
        return Err(Error::invalid(
            "The two new passwords differ. Type them again.",
        ));
    }
    visit
        .service
        .change_password(&visit.permit()?, current, new, from)
        .await?;
    Ok(Done::PasswordChanged.at(PAGE))
}
