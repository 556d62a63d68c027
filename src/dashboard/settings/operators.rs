//! The people who can sign in.

use axum::response::Response;
use maud::html;

use super::{account, row_link};
use crate::{
    dashboard::{
        Reply,
        controls::{Tone, badge, table},
        fields::Fields,
        form::unknown_button,
        time,
        visit::Visit,
    },
    domain::{
        access::{Operator, Role, can},
        error::Result,
        ids::OperatorId,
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
        .access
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

pub async fn create(visit: Visit) -> Result<Response> {
    let (permit, form) = (visit.permit()?, &visit.form);
    let (email, password) = (form.get("email"), form.get("password"));
    let operator = visit
        .service
        .access
        .create_operator(&permit, email, password, form.choice("role")?)
        .await?;
    Ok(visit.done(
        LIST,
        &format!("Added {} as {}.", operator.email, role_name(operator.role)),
    ))
}

pub async fn show(visit: Visit) -> Reply {
    let operator = visit
        .service
        .access
        .get_operator(&visit.permit()?, visit.id()?)
        .await?;
    let allowed = visit.may::<can::Administer>();
    let controls = html! {
        (visit.control("role", "Role").select(&ROLES, operator.role.into()))
        @if allowed {
            (visit.control("password", "New password")
                .hint("Leave it empty to keep the present one. A new one ends their other sessions.")
                .password("new-password"))
            @if is_me(&visit, operator.id) {
                (visit.control("current", "Current password").known_as("current_password").hint("Needed only to set a new one.").password("current-password"))
            }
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

pub async fn change(visit: Visit) -> Result<Response> {
    let (service, permit, id) = (&visit.service, visit.permit()?, visit.id()?);
    let email = service
        .access
        .get_operator(&visit.permit()?, id)
        .await?
        .email;
    match visit.pressed() {
        "delete" => {
            service.access.delete_operator(&permit, id).await?;
            Ok(visit.done(LIST, &format!("Removed {email}.")))
        }
        "save" => {
            let role = visit.form.if_edited("role", Fields::choice).transpose()?;
            let typed = visit
                .form
                .sent("password")
                .filter(|typed| !typed.is_empty());
            // Or whoever found this session open could make the account theirs.
            if let Some(new) = typed.filter(|_| is_me(&visit, id)) {
                account::change_password(&visit, new).await?;
            }
            let password = typed.filter(|_| !is_me(&visit, id));
            service
                .access
                .update_operator(&permit, id, role, password)
                .await?;
            Ok(match typed {
                Some(_) => visit.done(LIST, &format!("Saved {email}, with the new password.")),
                None => visit.saved(LIST, &email),
            })
        }
        _ => Err(unknown_button()),
    }
}

fn is_me(visit: &Visit, id: OperatorId) -> bool {
    visit.caller.actor().id == Some(id.0)
}
