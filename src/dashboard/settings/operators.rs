//! The people who can sign in.

use axum::response::Response;
use maud::html;

use super::row_link;
use crate::{
    dashboard::{
        Reply,
        controls::{Tone, badge, table},
        fields::Fields,
        layout::Done,
        time,
        visit::{Visit, unknown_button},
    },
    domain::{
        access::can,
        error::Result,
        operator::{Operator, Role},
    },
};

pub const LIST: &str = "/settings/operators";
const ROLES: [(&str, &str); 3] = [
    ("developer", "Developer: reads everything, changes nothing"),
    (
        "admin",
        "Admin: decides, and changes the policy, webhooks and agent keys",
    ),
    ("owner", "Owner: may do everything"),
];

pub fn role_name(role: Role) -> &'static str {
    match role {
        Role::Owner => "Owner",
        Role::Admin => "Admin",
        Role::Developer => "Developer",
    }
}

pub async fn list(visit: Visit) -> Reply {
    let operators = visit
        .service
        .list_operators(&visit.permit()?, &visit.page_request()?)
        .await?;
    let row = |operator: &Operator| {
        [
            html! {
                (row_link(LIST, operator.id, &operator.email))
                @if operator.email == visit.caller.name { " " (badge(Tone::Plain, "You")) }
            },
            html! { (role_name(operator.role)) },
            time::moment(operator.created_at),
        ]
    };
    let content = html! {
        (table(["Email", "Role", "Added"], operators.items.iter().map(row)))
        (visit.pager(&operators.next_token, "More operators", &[]))
    };
    let new = visit
        .may::<can::Administer>()
        .then_some(("/settings/new/operator", "New operator"));
    Ok(visit.settings_page(
        "Operators",
        "The people who can sign in. Owners and admins decide.",
        new,
        content,
    ))
}

pub async fn blank(visit: Visit) -> Reply {
    visit.permit::<can::Administer>()?;
    let controls = html! {
        (visit.control("email", "Email").text(""))
        (visit.control("role", "Role").select(&ROLES, "developer"))
        (visit.control("password", "First password")
            .hint("At least 8 characters. Holdgate sends no email, so pass it on yourself.")
            .password("new-password"))
    };
    Ok(visit.settings_page(
        "New operator",
        "",
        None,
        visit.save_form(true, "Add operator", controls),
    ))
}

pub async fn create(visit: Visit) -> Reply {
    let outcome = add(&visit).await;
    visit.answer(outcome, blank).await
}

async fn add(visit: &Visit) -> Result<Response> {
    let (permit, form) = (visit.permit()?, &visit.form);
    let (email, password) = (form.get("email"), form.get("password"));
    visit
        .service
        .create_operator(&permit, email, password, form.choice("role")?)
        .await?;
    Ok(Done::Saved.at(LIST))
}

pub async fn show(visit: Visit) -> Reply {
    let operator = visit
        .service
        .get_operator(&visit.permit()?, visit.id()?)
        .await?;
    let allowed = visit.may::<can::Administer>();
    let controls = html! {
        (visit.control("role", "Role").select(&ROLES, operator.role.into()))
        @if allowed {
            (visit.control("password", "New password")
                .hint("Leave it empty to keep the present one. A new one ends their sessions.")
                .password("new-password"))
        }
    };
    let content = html! {
        (visit.save_form(allowed, "Save", controls))
        @if allowed {
            (visit.confirm("delete", "Remove this operator", "They are signed out at once. Their past decisions stay on record."))
        }
    };
    Ok(visit.settings_page(&operator.email, "", None, content))
}

pub async fn change(visit: Visit) -> Reply {
    let outcome = apply(&visit).await;
    visit.answer(outcome, show).await
}

async fn apply(visit: &Visit) -> Result<Response> {
    let (service, permit, id) = (&visit.service, visit.permit()?, visit.id()?);
    let done = match visit.pressed() {
        "delete" => service
            .delete_operator(&permit, id)
            .await
            .map(|()| Done::Deleted),
        "save" => {
            let role = visit.form.if_edited("role", Fields::choice).transpose()?;
            let password = visit
                .form
                .sent("password")
                .filter(|typed| !typed.is_empty());
            service
                .update_operator(&permit, id, role, password)
                .await
                .map(|_| Done::Saved)
        }
        _ => Err(unknown_button()),
    };
    Ok(done?.at(LIST))
}
