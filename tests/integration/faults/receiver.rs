//! The two backends and the webhook endpoint. Unlike the mock backend, it keeps only what the
//! checker reads, since a long run makes hundreds of thousands of calls.

use std::{
    collections::{HashSet, VecDeque},
    future, io, mem,
    sync::{Arc, Mutex},
    time::Duration,
};

use bytes::Bytes;
use http::{Request, Response};
use http_body_util::{BodyExt, Full};
use hyper::{body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::rt::TokioIo;
use tokio::net::TcpListener;

use super::history::{Answer, Call, now, result_of};

#[derive(Default)]
struct State {
    calls: Vec<Call>,
    called: HashSet<usize>,
    spoiled: VecDeque<Answer>,
    delivered: HashSet<String>,
    deliveries_to_drop: usize,
}

#[derive(Clone)]
pub struct Receiver {
    pub url: Arc<str>,
    state: Arc<Mutex<State>>,
}

impl Receiver {
    pub async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let receiver = Self {
            url: format!("http://{}", listener.local_addr().unwrap()).into(),
            state: Arc::default(),
        };
        let serving = receiver.clone();
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                let receiver = serving.clone();
                let service = service_fn(move |request| receiver.clone().answer(request));
                tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
            }
        });
        receiver
    }

    /// The next calls to either backend end this way.
    pub fn spoil_calls(&self, answer: Answer, calls: usize) {
        let mut state = self.state.lock().unwrap();
        state.spoiled.extend(vec![answer; calls]);
    }

    pub fn drop_deliveries(&self, deliveries: usize) {
        self.state.lock().unwrap().deliveries_to_drop += deliveries;
    }

    pub fn events_delivered(&self) -> usize {
        self.state.lock().unwrap().delivered.len()
    }

    pub fn finish(&self) -> (Vec<Call>, HashSet<String>) {
        let mut state = self.state.lock().unwrap();
        (state.calls.clone(), mem::take(&mut state.delivered))
    }

    async fn answer(self, request: Request<Incoming>) -> io::Result<Response<Full<Bytes>>> {
        let (head, body) = request.into_parts();
        let body = body.collect().await.map_err(io::Error::other)?.to_bytes();
        let header = |name| {
            let value = head.headers.get(name);
            value.map_or("", |it| it.to_str().unwrap()).to_owned()
        };
        let (status, body) = match head.uri.path() {
            "/webhook" => self.deliver(header("webhook-id")),
            _ => self.call(header("idempotency-key"), &body).await,
        }
        .ok_or(io::ErrorKind::ConnectionAborted)?;
        let response = Response::builder().status(status);
        Ok(response.body(Full::from(body)).unwrap())
    }

    fn deliver(&self, event: String) -> Option<(u16, String)> {
        let mut state = self.state.lock().unwrap();
        if state.deliveries_to_drop > 0 {
            state.deliveries_to_drop -= 1;
            return None;
        }
        state.delivered.insert(event);
        Some((204, String::new()))
    }

    async fn call(&self, key: String, body: &[u8]) -> Option<(u16, String)> {
        let json: serde_json::Value = serde_json::from_slice(body).unwrap_or_default();
        let write = json["write"].as_u64().map(|number| number as usize);
        let number = write.unwrap_or_default();
        let (place, answer) = {
            let mut state = self.state.lock().unwrap();
            let first = state.called.insert(number);
            let answer = state.spoiled.pop_front().unwrap_or(match number {
                _ if first && json["refuse_once"] == true => Answer::Refused,
                _ if number % 41 == 1 => Answer::Refused,
                _ if number % 37 == 1 && first => Answer::Busy,
                _ if number % 499 == 2 && first => Answer::Broken,
                _ => Answer::Ran,
            });
            state.calls.push(Call {
                write,
                key,
                body: String::from_utf8_lossy(body).into_owned(),
                at: now(),
                answer,
                answered_at: None,
            });
            (state.calls.len() - 1, answer)
        };
        // Slow enough that most faults find a call in flight.
        tokio::time::sleep(Duration::from_millis(number as u64 * 7919 % 400)).await;
        self.state.lock().unwrap().calls[place].answered_at = Some(now());
        match answer {
            Answer::Ran => Some((200, result_of(number))),
            Answer::Refused => Some((400, String::new())),
            Answer::Busy => Some((429, String::new())),
            Answer::Broken => Some((500, String::new())),
            Answer::Hung => future::pending().await,
            Answer::Dropped => None,
        }
    }
}
