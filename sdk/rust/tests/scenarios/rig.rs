//! Clients for the rig's server, and its control API.

use std::{env, time::Duration};

use futures_util::StreamExt;
use holdgate_sdk::{Client, Error, Submission, Watch, WatchOptions, WatchedEvent};
use reqwest::Method;
use serde_json::Value;
use tokio::task::JoinHandle;

pub fn setting(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("{name} is not set: use `scripts/sdk/rust test`"))
}

async fn control(method: Method, path: &str) -> String {
    let http = reqwest::Client::builder().no_proxy().build().unwrap();
    let url = format!("{}/{path}", setting("RIG_URL"));
    let response = http.request(method, url).send().await.unwrap();
    let (status, text) = (response.status(), response.text().await.unwrap());
    assert!(status.is_success(), "{path}: {text}");
    text
}

pub async fn post(path: &str) -> String {
    control(Method::POST, path).await
}

pub async fn get(path: &str) -> String {
    control(Method::GET, path).await
}

pub async fn passed(scenario: &str) {
    post(&format!("passed/{scenario}")).await;
}

pub fn through_proxy(key: String) -> Client {
    Client::new(setting("HOLDGATE_TARGET"), key).unwrap()
}

/// A new agent, which sees no other test's entries.
pub async fn agent() -> Client {
    through_proxy(post("agent-key").await)
}

/// Out of the faults' reach.
pub fn operator() -> Client {
    Client::new(setting("RIG_DIRECT_TARGET"), setting("HOLDGATE_SECRET_KEY")).unwrap()
}

pub fn write(action: &str) -> Submission {
    Submission::raw(action, r#"{"order": 7}"#)
}

pub async fn soon<T>(future: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(150), future)
        .await
        .expect("it never happened")
}

pub async fn next(watch: &mut Watch) -> WatchedEvent {
    soon(watch.next()).await.expect("the watch ended").unwrap()
}

/// Starts a run, and returns its entry's id once that exists.
pub async fn start(
    agent: &Client,
    write: Submission,
) -> (String, JoinHandle<Result<Value, Error>>) {
    let mut watch = soon(agent.watch(WatchOptions::default())).await.unwrap();
    let agent = agent.clone();
    let run = tokio::spawn(async move { soon(agent.run(write)).await });
    (next(&mut watch).await.event.approval_id, run)
}

pub async fn failure_of(write: Submission) -> Error {
    soon(agent().await.run::<Value>(write)).await.unwrap_err()
}
