//! Submits writes, decides on them and follows them.

use std::time::Duration;

use futures_util::{Stream, TryStreamExt, stream};
use serde::de::DeserializeOwned;
use tokio::time::{Instant, sleep_until};
use tonic::{Response, Status};

use crate::{
    Channel, ClientBuilder, Error, ErrorKind, Submission, Watch, WatchOptions,
    outcome::result_of,
    proto::{
        Approval, ApprovalStatus, BackendType, CancelRequest, ErrorReason, GetRequest, ListRequest,
        SubmitRequest, WaitRequest, approval_service_client::ApprovalServiceClient,
    },
    retry::{ATTEMPT_TIMEOUT, Retry, SHORTEST_POLL, to_proto},
};

pub(crate) type Stub = ApprovalServiceClient<Channel>;

/// How long the server may hold a Submit or a Wait before it answers.
pub(crate) const LONG_POLL: Duration = Duration::from_secs(30);

/// A client for one key. Clones are cheap and share a connection.
///
/// Dropping one of its futures stops the waiting and leaves the entry as it is.
#[derive(Clone, Debug)]
pub struct Client {
    pub(crate) channel: Channel,
    pub(crate) retry_budget: Duration,
}

impl Client {
    /// A client for this target and key. See [`ClientBuilder::target`].
    pub fn new(target: impl Into<String>, api_key: impl Into<String>) -> Result<Self, Error> {
        Self::builder().target(target).api_key(api_key).build()
    }

    /// A client for `HOLDGATE_TARGET` and `HOLDGATE_API_KEY`.
    pub fn from_env() -> Result<Self, Error> {
        Self::builder().build()
    }

    /// Starts a client with further settings.
    pub fn builder() -> ClientBuilder {
        ClientBuilder::default()
    }

    /// The authenticated connection, for the generated clients. It retries nothing.
    pub fn channel(&self) -> Channel {
        self.channel.clone()
    }

    /// Submits a write, waits for its outcome and returns the backend's answer.
    pub async fn run<T: DeserializeOwned>(&self, submission: Submission) -> Result<T, Error> {
        let retry = self.retry().outlasting_outages(self.channel());
        let mut approval = match self.send(submission.request, retry).await {
            Err(error) if error.kind() == ErrorKind::Unavailable => return Err(error.left_open()),
            answer => answer?,
        };
        if !approval.done {
            let execution = approval.execution.as_ref();
            if execution.is_some_and(|it| it.backend_type() == BackendType::Caller) {
                return Err(self.withdraw_from_caller_backend(approval).await);
            }
            if let (Some(notify), ApprovalStatus::PendingApproval) =
                (submission.on_held, approval.status())
            {
                notify(&approval);
            }
            let waited = self.wait(&approval.approval_id).await;
            approval = waited.map_err(Error::left_open)?;
        }
        if let (Some(notify), false) = (submission.on_edited, approval.changes.is_empty()) {
            notify(&approval);
        }
        result_of(approval)
    }

    /// Hands in a write and returns its entry. A denied write comes back as a rejected entry.
    pub async fn submit(&self, submission: Submission) -> Result<Approval, Error> {
        self.send(submission.request, self.retry()).await
    }

    /// Returns the status that a write would start in, and stores nothing.
    pub async fn dry_run(&self, submission: Submission) -> Result<Approval, Error> {
        self.send(
            SubmitRequest {
                dry_run: true,
                ..submission.request
            },
            self.retry(),
        )
        .await
    }

    /// Returns an entry once it is final, through outages of any length.
    pub async fn wait(&self, approval_id: &str) -> Result<Approval, Error> {
        let request = WaitRequest {
            approval_id: approval_id.to_owned(),
            timeout: Some(to_proto(LONG_POLL)),
            ..WaitRequest::default()
        };
        let call = |mut stub: Stub, request| async move { stub.wait(request).await };
        loop {
            let next_poll = Instant::now() + SHORTEST_POLL;
            let answer = self
                .call(Retry::for_ever(), LONG_POLL, &request, call)
                .await;
            match answer.and_then(|answer| entry(answer.approval)) {
                Ok(approval) if approval.done => return Ok(approval),
                Ok(_) => sleep_until(next_poll).await,
                Err(mut error) => {
                    error.0.approval_id = Some(request.approval_id);
                    return Err(error);
                }
            }
        }
    }

    /// The second half of [`Client::run`]: waits for an entry and returns the backend's answer.
    pub async fn result<T: DeserializeOwned>(&self, approval_id: &str) -> Result<T, Error> {
        result_of(self.wait(approval_id).await?)
    }

    /// Reads an entry as it stands.
    pub async fn get(&self, approval_id: &str) -> Result<Approval, Error> {
        let request = GetRequest {
            approval_id: approval_id.to_owned(),
            ..GetRequest::default()
        };
        let call = |mut stub: Stub, request| async move { stub.get(request).await };
        entry(
            self.call(self.retry(), Duration::ZERO, &request, call)
                .await?
                .approval,
        )
    }

    /// Streams the entries that fit `filter`, newest first, fetching pages as they are needed.
    pub fn list(
        &self,
        filter: ListRequest,
    ) -> impl Stream<Item = Result<Approval, Error>> + Send + Unpin + use<> {
        let pages = stream::try_unfold((self.clone(), Some(filter)), |(client, next)| async move {
            let Some(request) = next else {
                return Ok::<_, Error>(None);
            };
            let call = |mut stub: Stub, request| async move { stub.list(request).await };
            let page = client
                .call(client.retry(), Duration::ZERO, &request, call)
                .await?;
            let next = ListRequest {
                page_token: page.next_page_token,
                ..request
            };
            let next = Some(next).filter(|next| !next.page_token.is_empty());
            Ok(Some((
                stream::iter(page.approvals.into_iter().map(Ok)),
                (client, next),
            )))
        });
        Box::pin(pages.try_flatten())
    }

    /// Withdraws an entry that has not started. The reason may be empty.
    pub async fn cancel(&self, approval_id: &str, reason: &str) -> Result<Approval, Error> {
        let request = CancelRequest {
            approval_id: approval_id.to_owned(),
            reason: reason.to_owned(),
            ..CancelRequest::default()
        };
        let call = |mut stub: Stub, request| async move { stub.cancel(request).await };
        entry(
            self.call(self.retry(), Duration::ZERO, &request, call)
                .await?
                .approval,
        )
    }

    /// Subscribes to events. Once this returns, no later event is missed.
    pub async fn watch(&self, options: WatchOptions) -> Result<Watch, Error> {
        Watch::open(self.channel(), options).await
    }

    async fn send(&self, request: SubmitRequest, retry: Retry) -> Result<Approval, Error> {
        let call = |mut stub: Stub, request| async move { stub.submit(request).await };
        let answer = self.call(retry, LONG_POLL, &request, call).await;
        answer
            .and_then(|answer| entry(answer.approval))
            .map_err(|mut error| {
                error.0.idempotency_key = Some(request.idempotency_key);
                error
            })
    }

    /// Only the submitter can carry out such an entry, so waiting for it would never end.
    async fn withdraw_from_caller_backend(&self, approval: Approval) -> Error {
        let problem = format!(
            "The action {} has a `caller` backend, so Holdgate does not carry it out.",
            approval.action
        );
        let message = match self.cancel(&approval.approval_id, &problem).await {
            Ok(_) => format!("{problem} The entry was cancelled: use submit, and claim it."),
            Err(error) => format!("{problem} Cancelling the entry failed: {error}"),
        };
        let mut error = Error::refusal(ErrorReason::WrongBackendType, message);
        error.0.approval_id = Some(approval.approval_id);
        error
    }

    pub(crate) async fn call<R: Clone, T, F>(
        &self,
        retry: Retry,
        server_wait: Duration,
        request: &R,
        call: impl Fn(Stub, R) -> F,
    ) -> Result<T, Error>
    where
        F: Future<Output = Result<Response<T>, Status>>,
    {
        let attempt = || call(Stub::new(self.channel()), request.clone());
        retry
            .call(&self.channel, server_wait + ATTEMPT_TIMEOUT, attempt)
            .await
    }

    pub(crate) fn retry(&self) -> Retry {
        Retry::within(self.retry_budget)
    }
}

pub(crate) fn entry(approval: Option<Approval>) -> Result<Approval, Error> {
    approval.ok_or_else(|| Error::new(ErrorKind::Other, "The server's answer holds no entry."))
}
