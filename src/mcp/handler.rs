//! Tools and tasks. A task is an entry, and has its id.

use std::sync::{Arc, OnceLock};

use rmcp::{RoleServer, ServerHandler, model::*, service::RequestContext};
use tokio::task::spawn_blocking;

use super::{
    offers,
    outcome::{ToolResult, time},
    own_tools, schema,
    verbatim::Object,
};
use crate::{
    domain::{
        approvals::{Entry, EntryView, Status},
        catalog::tools::{CANCEL_APPROVAL, GET_APPROVAL},
        error::{Error, Reason, Result},
        ids,
        page::PageRequest,
        text,
    },
    service::{Caller, Service, SubmitInput},
    trace::Correlation,
};

const INSTRUCTIONS: &str = "Some calls are held until a person approves them. A held call answers \
    with status pending_approval and an approvalId. Do not repeat it: wait with get_approval.";
const POLL_INTERVAL_MS: u64 = 2000;

type Context = RequestContext<RoleServer>;
type Reply<T> = Result<T, ErrorData>;

/// One HTTP request.
pub struct Visit {
    pub service: Arc<Service>,
    pub caller: Caller,
    pub correlation: Correlation,
    /// Those of a tool call, as they came.
    pub arguments: Option<String>,
    /// Members to lay over the result that rmcp writes.
    pub result: OnceLock<Object>,
}

impl Visit {
    /// Ends early if the client goes away.
    async fn run<T>(&self, context: &Context, work: impl Future<Output = Result<T>>) -> Result<T> {
        let work = Box::pin(context.ct.run_until_cancelled(work));
        let done = self.correlation.clone().run(work).await;
        done.unwrap_or_else(|| Err(Error::unavailable("The client went away.")))
    }

    /// `None` if there is no such tool.
    async fn submit(&self, tool: &str, arguments: &str) -> Result<Option<EntryView>> {
        let caller = self.caller.permit()?;
        let Some((action, schema)) = self.service.catalog.offered_action(&caller, tool).await?
        else {
            return Ok(None);
        };
        let mut body = arguments.to_owned();
        if schema::may_have_aliases(&body) {
            let renaming = spawn_blocking(move || schema::with_real_names(&body, &schema));
            body = renaming.await.map_err(Error::internal)??;
        }
        let input = SubmitInput {
            action,
            body,
            join_pending: true,
            ..SubmitInput::default()
        };
        Ok(Some(
            self.service.submissions.submit(&caller, input).await?.view,
        ))
    }

    async fn entry(&self, task_id: &str) -> Result<EntryView> {
        let id = ids::parse("taskId", task_id)?;
        self.service.entries.get(&self.caller.permit()?, id).await
    }
}

pub struct Handler(pub Arc<Visit>);

impl ServerHandler for Handler {
    fn get_info(&self) -> ServerConfig {
        let capabilities = ServerCapabilities::builder().enable_tools().enable_tasks();
        ServerConfig::new(capabilities.build())
            .with_server_info(Implementation::new("holdgate", env!("CARGO_PKG_VERSION")))
            .with_instructions(INSTRUCTIONS)
    }

    async fn list_tools(
        &self,
        request: Option<PaginatedRequestParams>,
        context: Context,
    ) -> Reply<ListToolsResult> {
        let visit = &self.0;
        let cursor = request.and_then(|it| it.cursor).unwrap_or_default();
        let page = PageRequest::parse(i32::MAX, &cursor).map_err(protocol_error)?;
        let mut list = ListToolsResult::default()
            .with_ttl_ms(0)
            .with_cache_scope(CacheScope::Private);
        if let Ok(submitter) = visit.caller.permit() {
            let offers = visit.run(&context, visit.service.catalog.offers(&submitter, &page));
            let offers = offers.await.map_err(protocol_error)?;
            let tools = offers.items.into_iter().map(offers::tool);
            let tools =
                tools.filter(|tool| ![GET_APPROVAL, CANCEL_APPROVAL].contains(&&*tool.name));
            let tools = spawn_blocking(|| tools.collect()).await;
            list.tools = tools.map_err(|error| protocol_error(Error::internal(error)))?;
            list.next_cursor = Some(offers.next_token).filter(|token| !token.is_empty());
        }
        if page.after.is_none() {
            list.tools.extend(own_tools::list(&visit.caller));
        }
        Ok(list)
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: Context,
    ) -> Reply<CallToolResponse> {
        let visit = &self.0;
        let (service, caller) = (&visit.service, &visit.caller);
        let lost = || protocol_error(Error::internal("a tool call without its arguments"));
        let arguments = visit.arguments.as_deref().ok_or_else(lost)?;
        let of_entry = |view| ToolResult::of_entry(&view);
        let result = match text::clip(&request.name, text::MAX_NAME_BYTES + 1) {
            GET_APPROVAL => visit
                .run(&context, own_tools::get(service, caller, arguments))
                .await
                .map(of_entry),
            CANCEL_APPROVAL => visit
                .run(&context, own_tools::cancel(service, caller, arguments))
                .await
                .map(of_entry),
            action => match visit.run(&context, visit.submit(action, arguments)).await {
                Ok(Some(held)) if !held.entry.status.is_final() && takes_tasks(&context) => {
                    return Ok(CallToolResponse::Task(CreateTaskResult::new(task(
                        &held.entry,
                    ))));
                }
                Ok(Some(view)) => Ok(ToolResult::of_call(&view)),
                Ok(None) => {
                    let message = format!("There is no tool {action:?}. See tools/list.");
                    return Err(ErrorData::invalid_params(message, None));
                }
                Err(error) => Err(error),
            },
        };
        let result = result.unwrap_or_else(|error| ToolResult::of_refusal(&error));
        let _ = visit.result.set(result.members(is_modern(&context)));
        Ok(CallToolResponse::Complete(CallToolResult::success(
            Vec::new(),
        )))
    }

    async fn get_task(&self, request: GetTaskParams, context: Context) -> Reply<GetTaskResult> {
        let visit = &self.0;
        let view = visit.run(&context, visit.entry(&request.task_id)).await;
        let view = view.map_err(protocol_error)?;
        let payload = match view.entry.status {
            Status::PendingApproval | Status::Approved => TaskPayload::Working,
            Status::Cancelled => TaskPayload::Cancelled,
            // A task is `failed` only by a protocol error, so a rejection is an error result.
            _ => {
                let result = ToolResult::of_call(&view).members(is_modern(&context));
                let result = result.with("resultType", "complete");
                let _ = visit.result.set(Object::default().with("result", result));
                TaskPayload::Completed {
                    result: JsonObject::new(),
                }
            }
        };
        Ok(GetTaskResult::new(DetailedTask::new(
            task(&view.entry),
            payload,
        )))
    }

    /// No task asks for input, so there is never any to take.
    async fn update_task(&self, request: UpdateTaskParams, context: Context) -> Reply<()> {
        let found = self.0.run(&context, self.0.entry(&request.task_id)).await;
        found.map(drop).map_err(protocol_error)
    }

    async fn cancel_task(&self, request: CancelTaskParams, context: Context) -> Reply<()> {
        let visit = &self.0;
        let cancel = async {
            let id = ids::parse("taskId", &request.task_id)?;
            visit
                .service
                .decisions
                .cancel(&visit.caller.permit()?, id, "")
                .await
        };
        match visit.run(&context, cancel).await {
            // The answer only acknowledges the wish. `tasks/get` shows that it came too late.
            Err(error) if matches!(error.reason, Reason::NotPending | Reason::AlreadyStarted) => {
                Ok(())
            }
            cancelled => cancelled.map(drop).map_err(protocol_error),
        }
    }
}

fn takes_tasks(context: &Context) -> bool {
    context
        .client_capabilities()
        .is_some_and(|client| client.supports_tasks())
}

fn is_modern(context: &Context) -> bool {
    context
        .protocol_version()
        .is_some_and(|version| !version.has_initialize())
}

fn task(entry: &Entry) -> Task {
    let decided_at = entry.decisions.last().map(|record| record.at);
    let updated_at = entry.finished_at.or(decided_at).unwrap_or(entry.created_at);
    let id = entry.submission.id.to_string();
    Task::new(
        id,
        TaskStatus::Working,
        time(entry.created_at),
        time(updated_at),
    )
    .with_status_message(match entry.status {
        Status::PendingApproval => "Waiting for a person's approval.".to_owned(),
        status => format!("The status is {}.", status.as_str()),
    })
    .with_poll_interval_ms(POLL_INTERVAL_MS)
}

pub fn protocol_error(error: Error) -> ErrorData {
    let data = Some(serde_json::json!({"reason": <&str>::from(error.reason)}));
    match error.reason {
        Reason::InvalidArgument | Reason::NotFound => {
            ErrorData::invalid_params(error.message, data)
        }
        Reason::PermissionDenied | Reason::Unauthenticated => {
            ErrorData::invalid_request(error.message, data)
        }
        _ => ErrorData::internal_error(error.message, data),
    }
}
