//! The styles, scripts and icon, which are part of the binary.

use std::sync::LazyLock;

use axum::{
    extract::Path,
    response::{IntoResponse, Response},
};
use http::header::{CACHE_CONTROL, CONTENT_TYPE};
use sha2::{Digest, Sha256};

use super::layout::unknown_page;

const SCRIPT: &str = "text/javascript; charset=utf-8";
const STYLES: &str = concat!(
    include_str!("assets/base.css"),
    include_str!("assets/controls.css"),
    include_str!("assets/forms.css"),
    include_str!("assets/lists.css"),
    include_str!("assets/entry.css"),
    include_str!("assets/inbox.css"),
    include_str!("assets/history.css"),
    include_str!("assets/settings.css"),
);

const ASSETS: [(&str, &str, &str); 13] = [
    ("style.css", "text/css; charset=utf-8", STYLES),
    ("icon.svg", "image/svg+xml", include_str!("assets/icon.svg")),
    ("page.js", SCRIPT, include_str!("assets/page.js")),
    ("clock.js", SCRIPT, include_str!("assets/clock.js")),
    ("drafts.js", SCRIPT, include_str!("assets/drafts.js")),
    ("forms.js", SCRIPT, include_str!("assets/forms.js")),
    ("selection.js", SCRIPT, include_str!("assets/selection.js")),
    ("live.js", SCRIPT, include_str!("assets/live.js")),
    ("inbox.js", SCRIPT, include_str!("assets/inbox.js")),
    ("aim.js", SCRIPT, include_str!("assets/aim.js")),
    ("place.js", SCRIPT, include_str!("assets/place.js")),
    ("entry.js", SCRIPT, include_str!("assets/entry.js")),
    ("shortcuts.js", SCRIPT, include_str!("assets/shortcuts.js")),
];

static VERSION: LazyLock<String> = LazyLock::new(|| {
    let contents = ASSETS.map(|(_, _, content)| content).concat();
    hex::encode(&Sha256::digest(contents)[..6])
});

pub fn url(name: &str) -> String {
    format!("/assets/{}/{name}", *VERSION)
}

pub async fn serve(Path((version, name)): Path<(String, String)>) -> Response {
    let Some((_, kind, content)) = ASSETS.into_iter().find(|asset| asset.0 == name) else {
        return unknown_page();
    };
    // During an upgrade, a replica can be asked for another replica's version.
    let caching = match version == *VERSION {
        true => "public, max-age=31536000, immutable",
        false => "no-store",
    };
    ([(CONTENT_TYPE, kind), (CACHE_CONTROL, caching)], content).into_response()
}
