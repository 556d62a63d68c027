//! The dashboard: pages rendered on the server, for operators who have signed in.

mod assets;
mod backend_health;
mod controls;
mod difference;
mod entry;
mod fields;
mod filters;
mod form;
mod guard;
mod history;
mod inbox;
mod layout;
mod notice;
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
    form::page,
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
        .route("/", page(inbox::show, inbox::decide_many))
        .route("/inbox/outcomes", get(inbox::outcomes))
        .route("/revision", get(inbox::revision))
        .route("/login", get(sign_in::show).post(sign_in::sign_in))
        .route("/logout", post(sign_in::sign_out))
        .route("/approvals", get(Redirect::to("/")))
        .route("/approvals/{id}", page(entry::show, entry::change))
        .route("/history", page(history::show, history::change))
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
        .route(policy::TABLE, page(table::show, table::change))
        .route(policy::EDITOR, page(editor::show, editor::change))
        .route(policy::VERSIONS, page(versions::show, versions::restore))
        .route("/settings/account", page(account::show, account::change))
        .route("/settings/keys", get(keys::list))
        .route("/settings/keys/{id}", page(keys::show, keys::change))
        .route("/settings/new/key", page(keys::blank, keys::create))
        .route("/settings/operators", get(operators::list))
        .route("/settings/operators/{id}", page(operators::show, operators::change))
        .route("/settings/new/operator", page(operators::blank, operators::create))
        .route("/settings/backends", get(backends::list))
        .route("/settings/backends/{name}", page(backends::show, backends::change))
        .route("/settings/new/backend", page(backends::show, backends::change))
        .route("/settings/actions", get(actions::list))
        .route("/settings/actions/{name}", page(actions::show, actions::change))
        .route("/settings/new/action", page(actions::show, actions::change))
        .route("/settings/webhooks", get(webhooks::list))
        .route("/settings/webhooks/{id}", page(webhooks::show, webhooks::change))
        .route("/settings/webhooks/{id}/deliveries", page(deliveries::list, deliveries::send))
        .route("/settings/new/webhook", page(webhooks::blank, webhooks::create))
}
