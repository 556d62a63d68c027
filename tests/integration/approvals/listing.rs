//! List: filters, order and paging.

use crate::support::{ApprovalStatus::*, *};

fn sized(page_size: i32) -> ListRequest {
    ListRequest::default().with(|it| it.page_size = page_size)
}

fn ids_of(page: &ListResponse) -> Vec<&str> {
    page.approvals
        .iter()
        .map(|entry| &*entry.approval_id)
        .collect()
}

async fn all_pages(caller: &Client, mut request: ListRequest) -> Vec<ListResponse> {
    let mut pages = Vec::new();
    loop {
        let page = caller.ok(request.clone()).await;
        request.page_token.clone_from(&page.next_page_token);
        pages.push(page);
        if request.page_token.is_empty() {
            return pages;
        }
    }
}

#[tokio::test]
async fn filters_narrow_the_list_which_is_newest_first() {
    let app = App::start().await;
    let other = app.another_agent().await;
    let first = app.agent.submit("refund", "{}").await;
    let second = other.submit("re_und", "{}").await;
    let third = app.agent.submit("redeem_voucher", "{}").await;
    app.secret.reject(&second.approval_id).await;
    let (a, b, c) = (
        &*first.approval_id,
        &*second.approval_id,
        &*third.approval_id,
    );
    let statuses = vec![PendingApproval.into(), Executed.into()];
    let key_id = app.agent.id.clone();

    for (request, expected) in [
        (sized(0), vec![c, b, a]),
        (sized(0).with(|it| it.statuses = statuses), vec![c, a]),
        (sized(0).with(|it| it.action = "re_und".into()), vec![b]),
        (sized(0).with(|it| it.key_id = other.id.clone()), vec![b]),
        (
            sized(0).with(|it| it.created_after = first.created_at),
            vec![c, b],
        ),
        (
            sized(0).with(|it| it.created_before = third.created_at),
            vec![b, a],
        ),
        (
            ListRequest {
                key_id,
                created_after: first.created_at,
                ..sized(0)
            },
            vec![c],
        ),
    ] {
        assert_eq!(
            ids_of(&app.secret.ok(request.clone()).await),
            expected,
            "{request:?}"
        );
    }
}

#[tokio::test]
async fn pages_hold_each_entry_once_while_new_ones_arrive() {
    let app = App::start().await;
    let mut ids = join_all((0..510).map(|_| app.agent.hold("refund"))).await;
    assert_eq!(app.secret.ok(sized(0)).await.approvals.len(), 50);
    assert_eq!(app.secret.ok(sized(501)).await.approvals.len(), 500);
    app.secret
        .refused(sized(-1), ErrorReason::InvalidArgument)
        .await;

    let first = app.secret.ok(sized(102)).await;
    app.agent.hold("refund").await;
    let page_token = first.next_page_token.clone();
    let rest = all_pages(
        &app.secret,
        sized(102).with(|it| it.page_token = page_token),
    )
    .await;

    assert_eq!(rest.len(), 4);
    let mut listed: Vec<_> = [&first].into_iter().chain(&rest).flat_map(ids_of).collect();
    listed.sort();
    ids.sort();
    assert_eq!(listed, ids);
}

/// The client refuses a message over 4 MiB, as every gRPC client does by default.
#[tokio::test]
async fn pages_of_large_entries_stay_under_4_mib() {
    let app = App::start().await;
    let result = json!("x".repeat(900_000)).to_string();
    app.backend
        .script("/redeem_voucher", &[Reply::new(200, result.clone())]);
    for _ in 0..6 {
        app.agent.submit("redeem_voucher", "{}").await;
    }
    let wordy = SubmitRequest {
        labels: (0..32)
            .map(|name| (name.to_string(), "x".repeat(1024)))
            .collect(),
        ..submit("refund", "{}")
    };
    join_all((0..140).map(|_| app.agent.ok(wordy.clone()))).await;

    let pages = all_pages(&app.secret, sized(500)).await;

    let entries: Vec<_> = pages.iter().flat_map(|page| &page.approvals).collect();
    assert_eq!(entries.len(), 146);
    assert!(
        entries[140..]
            .iter()
            .all(|entry| entry.execution_result == result)
    );
}

#[tokio::test]
async fn the_action_may_be_a_glob() {
    let app = App::start().await;
    for action in ["refund_order", "refund_fee", "refundsall", "delete"] {
        app.agent.hold(action).await;
    }
    let listed = async |pattern: &str| {
        let page = app
            .secret
            .ok(ListRequest::default().with(|it| it.action = pattern.into()))
            .await;
        Vec::from_iter(page.approvals.into_iter().map(|entry| entry.action))
    };

    assert_eq!(listed("refund_*").await, ["refund_fee", "refund_order"]);
    assert_eq!(listed(" *e?e*").await, ["delete"]);
    assert_eq!(listed("refund").await, [""; 0]);
    let request = ListRequest::default().with(|it| it.action = "%*".into());
    app.secret
        .refused(request, ErrorReason::InvalidArgument)
        .await;
}
