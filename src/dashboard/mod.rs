//! The dashboard: pages rendered on the server, for operators who have signed in.

mod assets;
mod backend_health;
mod controls;
mod entry;
mod fields;
mod guard;
mod history;
mod inbox;
mod layout;
mod policy;
mod selection;
mod settings;
mod sign_in;
mod text;
mod time;
mod visit;

use std::sync::Arc;

use axum::{
    Router,
    middleware::from_fn_with_state,
    response::{Redirect, Response},
    routing::{get, post},
};

pub use self::layout::unknown_page;
use self::{
    layout::Refusal,
    settings::{account, actions, backends, deliveries, keys, operators, webhooks},
};
use crate::{domain::public_url::PublicUrl, service::Service};

type Reply = Result<Response, Refusal>;

#[derive(Clone)]
struct Site {
    service: Arc<Service>,
    public_url: Option<PublicUrl>,
    listens_with_tls: bool,
}

/// A form posts to the page that shows it, so that a refusal can show it again as it was typed.
pub fn router(
    service: &Arc<Service>,
    public_url: Option<PublicUrl>,
    listens_with_tls: bool,
) -> Router {
    let site = Site {
        service: service.clone(),
        public_url,
        listens_with_tls,
    };
    Router::new()
        .route("/", get(inbox::show).post(inbox::decide_many))
        .route("/inbox/outcomes", get(inbox::outcomes))
        .route("/revision", get(inbox::revision))
        .route("/login", get(sign_in::show).post(sign_in::sign_in))
        .route("/logout", post(sign_in::sign_out))
        .route("/approvals", get(Redirect::to("/")))
        .route("/approvals/{id}", get(entry::show).post(entry::change))
        .route("/history", get(history::show).post(history::change))
        .route("/history.csv", get(history::export))
        .merge(settings_routes())
        .route("/assets/{version}/{name}", get(assets::serve))
        .route_layer(from_fn_with_state(site.clone(), guard::protect))
        .with_state(site)
}

#[rustfmt::skip]
fn settings_routes() -> Router<Site> {
    use policy::{editor, table, versions};
    Router::new()
        .route("/settings", get(Redirect::to(policy::TABLE)))
        .route(policy::TABLE, get(table::show).post(table::change))
        .route(policy::EDITOR, get(editor::show).post(editor::change))
        .route(policy::VERSIONS, get(versions::show).post(versions::restore))
        .route("/settings/account", get(account::show).post(account::change))
        .route("/settings/keys", get(keys::list))
        .route("/settings/keys/{id}", get(keys::show).post(keys::change))
        .route("/settings/new/key", get(keys::blank).post(keys::create))
        .route("/settings/operators", get(operators::list))
        .route("/settings/operators/{id}", get(operators::show).post(operators::change))
        .route("/settings/new/operator", get(operators::blank).post(operators::create))
        .route("/settings/backends", get(backends::list))
        .route("/settings/backends/{name}", get(backends::show).post(backends::change))
        .route("/settings/new/backend", get(backends::show).post(backends::change))
        .route("/settings/actions", get(actions::list))
        .route("/settings/actions/{name}", get(actions::show).post(actions::change))
        .route("/settings/new/action", get(actions::show).post(actions::change))
        .route("/settings/webhooks", get(webhooks::list))
        .route("/settings/webhooks/{id}", get(webhooks::show).post(webhooks::change))
        .route("/settings/webhooks/{id}/deliveries", get(deliveries::list).post(deliveries::send))
        .route("/settings/new/webhook", get(webhooks::blank).post(webhooks::create))
}
