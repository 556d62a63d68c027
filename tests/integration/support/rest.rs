//! One caller of one replica, over plain HTTP.

use holdgate::proto::ErrorReason;
use http::{HeaderMap, HeaderValue, Method};
use serde_json::Value;

use super::{Client, Server, in_time};

#[derive(Clone)]
pub struct Rest {
    client: reqwest::Client,
    base: String,
    headers: HeaderMap,
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Server {
    pub fn rest(&self, caller: &Client) -> Rest {
        let client = reqwest::Client::builder().no_proxy().tls_certs_only([]);
        let rest = Rest {
            client: client.build().unwrap(),
            base: self.url(""),
            headers: HeaderMap::new(),
        };
        match caller.token.as_str() {
            "" => rest,
            token => rest.with("x-api-key", token),
        }
    }
}

impl Rest {
    pub fn with(&self, name: &'static str, value: impl AsRef<[u8]>) -> Self {
        let mut rest = self.clone();
        let value = HeaderValue::from_bytes(value.as_ref()).unwrap();
        rest.headers.insert(name, value);
        rest
    }

    /// Returns once the headers have come.
    pub async fn open(&self, method: Method, path: &str, body: Vec<u8>) -> reqwest::Response {
        let request = self.client.request(method, format!("{}{path}", self.base));
        let request = request.headers(self.headers.clone()).body(body);
        in_time(path, request.send()).await.unwrap()
    }

    pub async fn send(&self, method: Method, path: &str, body: impl Into<Vec<u8>>) -> Answer {
        Answer::of(self.open(method, path, body.into()).await).await
    }

    pub async fn get(&self, path: &str) -> Answer {
        self.send(Method::GET, path, "").await
    }

    /// Sends no content type.
    pub async fn post(&self, path: &str, body: impl Into<Vec<u8>>) -> Answer {
        self.send(Method::POST, path, body).await
    }
}

impl Answer {
    pub async fn of(response: reqwest::Response) -> Self {
        Self {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            text: in_time("the body", response.text()).await.unwrap(),
        }
    }

    /// Empty if the header is missing.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |it| it.to_str().unwrap())
    }

    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        serde_json::from_str(&self.text).unwrap()
    }

    /// Asserts that this is a problem document, with this status and reason and a sentence.
    #[track_caller]
    pub fn problem(&self, status: u16, reason: ErrorReason) -> Value {
        let problem = self.json(status);
        assert_eq!(self.header("content-type"), "application/problem+json");
        assert_eq!(problem["reason"], reason.as_str_name(), "{problem}");
        assert_eq!(problem["status"], status);
        assert!(problem["detail"].as_str().unwrap().contains(' '));
        problem
    }
}
