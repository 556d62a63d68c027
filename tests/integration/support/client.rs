//! One caller of one replica.

use std::{
    panic::Location,
    sync::{Arc, RwLock},
    time::Duration,
};

use bytes::Bytes;
use futures_util::{
    FutureExt,
    future::{BoxFuture, ready},
};
use holdgate::proto::*;
use hyper_util::rt::TokioIo;
use prost::Message;
use tokio::io::{AsyncRead, AsyncWrite};
use tonic::{Request, Status, Streaming, client::Grpc, transport::Channel};

use super::{Rpc, Watch, assert_refusal, in_time, requests, rpc::RawCodec};

#[derive(Clone)]
pub struct Client {
    /// The key's or the operator's id, where it is known.
    pub id: String,
    pub token: String,
    header: Option<(&'static str, String)>,
    deadline: Option<Duration>,
    channel: Arc<RwLock<Channel>>,
}

impl Client {
    pub(super) fn new(channel: Arc<RwLock<Channel>>) -> Self {
        Self {
            id: String::new(),
            token: String::new(),
            header: None,
            deadline: None,
            channel,
        }
    }

    /// Calls a server that was not started by `Server`, with no credential.
    pub fn dial(address: &str) -> Self {
        Self::new(Arc::new(RwLock::new(super::server::connect(address))))
    }

    pub fn with_token(&self, token: &str) -> Self {
        let mut client = self.with_header("x-api-key", token);
        client.token = token.into();
        client
    }

    /// Sends this header in place of the usual credential.
    pub fn with_header(&self, name: &'static str, value: &str) -> Self {
        let mut client = self.clone();
        client.header = Some((name, value.into()));
        client
    }

    pub fn with_id(mut self, id: &str) -> Self {
        self.id = id.into();
        self
    }

    pub fn with_deadline(&self, deadline: Duration) -> Self {
        let mut client = self.clone();
        client.deadline = Some(deadline);
        client
    }

    /// The same caller on this connection, which is not made again if it ends.
    pub async fn over(&self, io: impl AsyncRead + AsyncWrite + Send + Unpin + 'static) -> Self {
        let mut io = Some(TokioIo::new(io));
        let connector = tower::service_fn(move |_| ready(io.take().ok_or("it has ended")));
        let endpoint = Channel::from_static("http://localhost");
        let channel = endpoint.connect_with_connector(connector).await.unwrap();
        let mut client = self.clone();
        client.channel = Arc::new(RwLock::new(channel));
        client
    }

    pub fn channel(&self) -> Channel {
        self.channel.read().unwrap().clone()
    }

    /// Sends an encoded message to any method, unary or streaming.
    pub async fn open(&self, path: &str, message: Vec<u8>) -> Result<Streaming<Bytes>, Status> {
        let mut request = Request::new(message);
        if let Some((name, value)) = &self.header {
            request.metadata_mut().insert(*name, value.parse().unwrap());
        }
        if let Some(deadline) = self.deadline {
            request.set_timeout(deadline);
        }
        let mut grpc = Grpc::new(self.channel());
        let ready = grpc.ready().await;
        ready.map_err(|error| Status::from_error(error.into()))?;
        let response = grpc.server_streaming(request, path.parse().unwrap(), RawCodec);
        Ok(in_time(path, response).await?.into_inner())
    }

    /// The first message of any method's answer.
    pub fn send(
        &self,
        path: String,
        message: Vec<u8>,
    ) -> BoxFuture<'static, Result<Bytes, Status>> {
        let client = self.clone();
        Box::pin(async move {
            let mut answer = client.open(&path, message).await?;
            let first = in_time(&path, answer.message()).await?;
            let first = first.ok_or_else(|| Status::data_loss("the answer had no message"))?;
            if !path.ends_with("/WatchEvents") {
                // Dropping an unfinished answer resets its stream, which HTTP/2 servers ration.
                in_time(&path, answer.message()).await?;
            }
            Ok(first)
        })
    }

    /// The future owns all that it needs, so it can be spawned.
    pub fn call<R: Rpc>(
        &self,
        request: R,
    ) -> impl Future<Output = Result<R::Response, Status>> + use<R> {
        let answer = self.send(R::path(), request.encode_to_vec());
        answer.map(|answer| Ok(R::Response::decode(answer?).unwrap()))
    }

    /// A call that must succeed.
    #[track_caller]
    pub fn ok<R: Rpc>(&self, request: R) -> impl Future<Output = R::Response> + use<R> {
        let place = Location::caller();
        self.call(request).map(move |answer| match answer {
            Ok(response) => response,
            Err(status) => panic!("{place}: {} failed: {status}", R::path()),
        })
    }

    /// Repeats a call for as long as the answer says that it may be repeated.
    pub async fn insist<R: Rpc + Clone>(&self, request: R) -> R::Response {
        in_time("an answer", async {
            loop {
                match self.call(request.clone()).await {
                    Ok(response) => return response,
                    error => assert_refusal(error.err(), ErrorReason::Unavailable, &R::path()),
                };
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
        })
        .await
    }

    /// A call that must be refused for this reason.
    #[track_caller]
    pub fn refused<R: Rpc>(&self, request: R, reason: ErrorReason) -> BoxFuture<'static, Status> {
        let context = format!("{}: {}", Location::caller(), R::path());
        let answer = self.send(R::path(), request.encode_to_vec());
        Box::pin(answer.map(move |answer| assert_refusal(answer.err(), reason, &context)))
    }

    /// Subscribes, and returns once the first bookmark has come.
    pub async fn try_watch(&self, request: WatchEventsRequest) -> Result<Watch, Status> {
        let path = "/holdgate.v1.ApprovalService/WatchEvents";
        Watch::begin(self.open(path, request.encode_to_vec()).await?).await
    }

    pub async fn watch(&self, request: WatchEventsRequest) -> Watch {
        self.try_watch(request).await.unwrap()
    }
}

/// The steps that most stories are made of. Each must succeed.
impl Client {
    pub async fn submit(&self, action: &str, body: &str) -> Approval {
        self.submit_with(requests::submit(action, body)).await
    }

    pub async fn submit_with(&self, request: SubmitRequest) -> Approval {
        self.ok(request).await.approval.unwrap()
    }

    /// Submits a write that the policy holds, and returns its id.
    pub async fn hold(&self, action: &str) -> String {
        let entry = self.submit(action, "{}").await;
        assert_eq!(entry.status(), ApprovalStatus::PendingApproval);
        entry.approval_id
    }

    pub async fn get(&self, id: &str) -> Approval {
        self.ok(requests::get(id)).await.approval.unwrap()
    }

    pub async fn approve(&self, id: &str) -> Approval {
        self.ok(requests::approve(id)).await.approval.unwrap()
    }

    pub async fn reject(&self, id: &str) -> Approval {
        self.ok(requests::reject(id)).await.approval.unwrap()
    }

    pub async fn cancel(&self, id: &str) -> Approval {
        self.ok(requests::cancel(id)).await.approval.unwrap()
    }

    /// The entry once it is final.
    pub async fn outcome(&self, id: &str) -> Approval {
        let entry = self.ok(requests::wait(id, 50.0)).await.approval.unwrap();
        assert!(entry.done, "the entry never became final: {entry:?}");
        entry
    }

    /// All of an entry's events, once it is final.
    pub async fn history(&self, id: &str) -> Vec<Event> {
        self.watch(requests::watch_entry(id)).await.rest().await
    }

    pub async fn set_policy(&self, document: serde_json::Value) -> Policy {
        let request = requests::set_policy(&document.to_string());
        self.ok(request).await.policy.unwrap()
    }

    pub async fn policy(&self) -> Policy {
        self.ok(GetPolicyRequest {}).await.policy.unwrap()
    }

    /// Makes a key, and returns its holder.
    pub async fn create_key(&self, request: CreateKeyRequest) -> Client {
        let created = self.ok(request).await;
        let holder = self.with_token(&created.raw_key);
        holder.with_id(&created.key.unwrap().key_id)
    }

    pub async fn sign_in(&self, email: &str, password: &str) -> Client {
        let session = self.ok(requests::login(email, password)).await;
        let operator = self.with_token(&session.token);
        operator.with_id(&session.operator.unwrap().operator_id)
    }
}
