//! The demo's HTTP backend. `POST /{action}` changes the shop once per `Idempotency-Key`, and
//! `GET /` shows it.

mod change;
mod shop;

use std::{
    collections::HashMap,
    fs::{File, OpenOptions},
    io::{self, BufRead, BufReader, Write},
    net::Ipv4Addr,
    os::unix::fs::OpenOptionsExt,
    path::Path,
    sync::Arc,
};

use anyhow::{Context, Result};
use axum::{
    Json, Router,
    extract::{self, State},
    routing::{get, post},
};
use bytes::Bytes;
use http::{HeaderMap, StatusCode};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::{net::TcpListener, sync::Mutex};
use tokio_util::task::AbortOnDropHandle;

use self::{
    change::{Change, Refusal},
    shop::Shop,
};
use super::{folder::Folder, postgres::random_port};

const PORT_FILE: &str = "backend-port.json";
const JOURNAL_FILE: &str = "backend-journal.jsonl";

pub struct DemoBackend {
    url: String,
    _serving: AbortOnDropHandle<io::Result<()>>,
}

impl DemoBackend {
    /// Keeps its port across restarts where that is free.
    pub async fn start(folder: &Folder) -> Result<Self> {
        let path = folder.path().join(JOURNAL_FILE);
        let ledger =
            Ledger::open(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let port = folder.load(PORT_FILE)?.unwrap_or_else(random_port);
        let choices = [port, random_port(), 0].map(|port| (Ipv4Addr::LOCALHOST, port).into());
        let listener = TcpListener::bind(&choices[..]).await?;
        let address = listener.local_addr()?;
        folder.save(PORT_FILE, &address.port())?;

        let router = Router::new()
            .route("/", get(show))
            .route("/{action}", post(write))
            .with_state(Arc::new(Mutex::new(ledger)));
        let serving = tokio::spawn(axum::serve(listener, router).into_future());
        Ok(Self {
            url: format!("http://{address}"),
            _serving: AbortOnDropHandle::new(serving),
        })
    }

    pub fn url(&self) -> &str {
        &self.url
    }
}

type Shared = State<Arc<Mutex<Ledger>>>;

async fn show(State(ledger): Shared) -> Json<Value> {
    Json(ledger.lock().await.shop.overview())
}

async fn write(
    State(ledger): Shared,
    extract::Path(action): extract::Path<String>,
    headers: HeaderMap,
    body: Bytes,
) -> (StatusCode, Json<Value>) {
    let key = headers.get("idempotency-key");
    let key = key.map(|key| String::from_utf8_lossy(key.as_bytes()).into_owned());
    let answer = match Change::parse(&action, &body) {
        Ok(change) => ledger.lock().await.record(Line { key, change }),
        Err(refusal) => Err(refusal),
    };
    match answer {
        Ok(entity) => (StatusCode::OK, Json(entity)),
        Err(Refusal(status, message)) => (status, Json(json!({ "error": message }))),
    }
}

#[derive(Serialize, Deserialize)]
struct Line {
    key: Option<String>,
    change: Change,
}

/// The shop is whatever its journal of changes adds up to.
struct Ledger {
    journal: File,
    shop: Shop,
    answers: HashMap<String, Result<Value, Refusal>>,
}

impl Ledger {
    fn open(path: &Path) -> io::Result<Self> {
        let mut options = OpenOptions::new();
        options.read(true).append(true).create(true).mode(0o600);
        let mut ledger = Self {
            journal: options.open(path)?,
            shop: Shop::with_samples(),
            answers: HashMap::new(),
        };
        for text in BufReader::new(ledger.journal.try_clone()?).split(b'\n') {
            // A line that was cut short was never answered.
            if let Ok(line) = serde_json::from_slice(&text?) {
                let _ = ledger.apply(line);
            }
        }
        Ok(ledger)
    }

    fn record(&mut self, line: Line) -> Result<Value, Refusal> {
        if let Some(answer) = line.key.as_ref().and_then(|key| self.answers.get(key)) {
            return answer.clone();
        }
        // The line break comes first, to close a line that was cut short.
        let text = format!("\n{}", json!(line));
        self.journal.write_all(text.as_bytes()).map_err(|error| {
            let message = format!("The demo backend cannot write its journal: {error}.");
            Refusal(StatusCode::INSUFFICIENT_STORAGE, message)
        })?;
        self.apply(line)
    }

    fn apply(&mut self, line: Line) -> Result<Value, Refusal> {
        let answer = self.shop.apply(line.change);
        if let Some(key) = line.key {
            self.answers.insert(key, answer.clone());
        }
        answer
    }
}
