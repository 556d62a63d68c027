//! A loopback HTTP server that records each call and answers from a script.

use std::{
    collections::{HashMap, VecDeque},
    io,
    net::SocketAddr,
    sync::{Arc, Mutex},
    time::Instant,
};

use bytes::Bytes;
use holdgate::proto::Backend;
use http::{HeaderMap, Request, Response};
use http_body_util::{BodyExt, Full};
use hyper::{body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::rt::TokioIo;
use tokio::net::TcpSocket;
use tokio_util::sync::CancellationToken;

use super::{eventually, http_backend};

/// Keeps replies back until it is opened.
#[derive(Clone, Default)]
pub struct Gate(CancellationToken);

impl Gate {
    pub fn open(&self) {
        self.0.cancel();
    }
}

#[derive(Clone)]
pub struct Reply {
    /// With none, the connection is dropped once the request has been read.
    response: Option<Response<Full<Bytes>>>,
    gate: Option<Gate>,
}

impl Reply {
    pub fn new(status: u16, body: impl Into<Bytes>) -> Self {
        let response = Response::builder().status(status);
        Self {
            response: Some(response.body(Full::new(body.into())).unwrap()),
            gate: None,
        }
    }

    /// What a call gets when nothing is scripted.
    pub fn ok() -> Self {
        Self::new(200, r#"{"ok":true}"#)
    }

    pub fn status(status: u16) -> Self {
        Self::new(status, "")
    }

    pub fn dropped() -> Self {
        Self {
            response: None,
            gate: None,
        }
    }

    pub fn header(mut self, name: &'static str, value: &str) -> Self {
        let headers = self.response.as_mut().unwrap().headers_mut();
        headers.insert(name, value.parse().unwrap());
        self
    }

    pub fn after(mut self, gate: &Gate) -> Self {
        self.gate = Some(gate.clone());
        self
    }
}

#[derive(Clone, Debug)]
pub struct Call {
    pub method: String,
    /// The path and the query, as they were sent.
    pub target: String,
    pub headers: HeaderMap,
    pub body: Bytes,
    pub at: Instant,
}

impl Call {
    /// Empty if the header is missing.
    pub fn header(&self, name: &str) -> &str {
        let value = self.headers.get(name);
        value.map_or("", |value| value.to_str().unwrap())
    }
}

#[derive(Default)]
struct State {
    calls: Vec<Call>,
    scripts: HashMap<String, VecDeque<Reply>>,
}

/// It runs on the test's runtime, and ends with it.
pub struct MockBackend {
    pub address: SocketAddr,
    /// Bound but not yet listening: the port stays ours, and connections are refused.
    socket: Option<TcpSocket>,
    state: Arc<Mutex<State>>,
}

impl MockBackend {
    pub fn start() -> Self {
        let mut backend = Self::not_listening();
        backend.listen();
        backend
    }

    pub fn not_listening() -> Self {
        let socket = TcpSocket::new_v4().unwrap();
        socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
        Self {
            address: socket.local_addr().unwrap(),
            socket: Some(socket),
            state: Arc::default(),
        }
    }

    pub fn listen(&mut self) {
        let listener = self.socket.take().unwrap().listen(1024).unwrap();
        let state = self.state.clone();
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                let state = state.clone();
                let service = service_fn(move |request| answer(state.clone(), request));
                tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
            }
        });
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// A catalog entry that points here.
    pub fn named(&self, name: &str) -> Backend {
        http_backend(name, &self.url(), &[])
    }

    /// Answers calls to `path` with these replies in turn. The last one repeats.
    pub fn script(&self, path: &str, replies: &[Reply]) {
        let mut state = self.state.lock().unwrap();
        state.scripts.insert(path.into(), replies.to_vec().into());
    }

    /// Keeps every call to `path` waiting until the gate is opened.
    pub fn stall(&self, path: &str) -> Gate {
        let gate = Gate::default();
        self.script(path, &[Reply::ok().after(&gate)]);
        gate
    }

    pub fn calls(&self) -> Vec<Call> {
        self.state.lock().unwrap().calls.clone()
    }

    /// The calls that carried out one entry.
    pub fn calls_for(&self, id: &str) -> Vec<Call> {
        let mut calls = self.calls();
        calls.retain(|call| call.header("idempotency-key") == id);
        calls
    }

    /// Waits for an entry's first call.
    pub async fn called_for(&self, id: &str) -> Call {
        let called = async || !self.calls_for(id).is_empty();
        eventually("the backend is called", called).await;
        self.calls_for(id).remove(0)
    }
}

async fn answer(
    state: Arc<Mutex<State>>,
    request: Request<Incoming>,
) -> io::Result<Response<Full<Bytes>>> {
    let (head, body) = request.into_parts();
    let body = body.collect().await.map_err(io::Error::other)?.to_bytes();
    let reply = {
        let mut state = state.lock().unwrap();
        state.calls.push(Call {
            method: head.method.to_string(),
            target: head.uri.to_string(),
            headers: head.headers,
            body,
            at: Instant::now(),
        });
        match state.scripts.get_mut(head.uri.path()) {
            Some(script) if script.len() > 1 => script.pop_front().unwrap(),
            Some(script) => script[0].clone(),
            None => Reply::ok(),
        }
    };
    if let Some(gate) = reply.gate {
        gate.0.cancelled().await;
    }
    let dropped = io::ErrorKind::ConnectionAborted;
    reply.response.ok_or(dropped.into())
}
