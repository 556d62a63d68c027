//! Signing in, roles and sessions.

use tonic_types::StatusExt;

use crate::support::{ErrorReason::*, *};

async fn becomes_signed_out(session: &Client) {
    let refused = async || session.call(GetPolicyRequest {}).await.is_err();
    promptly("the session ends", refused).await;
    session.refused(GetPolicyRequest {}, Unauthenticated).await;
}

#[tokio::test]
async fn sign_in_is_throttled_and_tells_nobody_which_emails_exist() {
    let app = App::start().await;
    let visitor = app.server.anonymous();
    app.secret
        .ok(new_operator("ada@example.com", Role::Admin))
        .await;

    let mut stories = Vec::new();
    for email in [OWNER_EMAIL, "nobody@example.com"] {
        let mut messages = Vec::new();
        for _ in 0..10 {
            let refusal = visitor.refused(login(email, "wrong password"), Unauthenticated);
            messages.push(refusal.await.message().to_owned());
        }
        let right = login(&email.to_uppercase(), &app.tenant.owner_password);
        assert!(
            visitor
                .refused(right, RateLimited)
                .await
                .get_details_retry_info()
                .is_some()
        );
        stories.push(messages);
    }

    assert_eq!(stories[0], stories[1]);
    visitor.sign_in("ada@example.com", PASSWORD).await;
}

#[tokio::test]
async fn guesses_sent_all_at_once_are_throttled_too() {
    let app = App::start().await;
    let visitor = app.server.anonymous();

    let guesses = (0..30).map(|_| visitor.call(login(OWNER_EMAIL, "wrong password")));
    let reasons = join_all(guesses)
        .await
        .into_iter()
        .map(|answer| reason_of(&answer.unwrap_err()));

    let checked = reasons
        .filter(|reason| *reason == Some(Unauthenticated))
        .count();
    assert!(
        (1..=10).contains(&checked),
        "{checked} guesses were checked"
    );
}

#[tokio::test]
async fn a_tenant_is_named_only_where_the_sign_in_fits_several() {
    let app = App::start().await;
    let globex = app.another_tenant("globex").await;
    let visitor = app.server.anonymous();
    for secret in [&app.secret, &app.server.client(&globex.secret_key)] {
        secret
            .ok(new_operator("ada@example.com", Role::Admin))
            .await;
    }
    let ada_at =
        |tenant: &str| login("ada@example.com", PASSWORD).with(|it| it.tenant = tenant.into());

    visitor.refused(ada_at(""), TenantRequired).await;
    visitor.refused(ada_at("initech"), Unauthenticated).await;
    visitor
        .refused(login("ada@example.com", "wrong password"), Unauthenticated)
        .await;
    for request in [
        ada_at("globex"),
        ada_at(&globex.tenant_id),
        login(OWNER_EMAIL, &globex.owner_password),
    ] {
        let session = visitor.ok(request).await;
        let now = Some(std::time::SystemTime::now().into());
        assert_eq!(session.tenant_id, globex.tenant_id);
        assert!(session.token.starts_with("vf_st_"));
        assert_eq!((seconds_between(now, session.expires_at) + 1800) / 3600, 12);
    }
}

#[tokio::test]
async fn operators_are_listed_by_email_which_is_unique() {
    let app = App::start().await;
    for email in ["zed@example.com", "ada@example.com"] {
        app.secret.ok(new_operator(email, Role::Developer)).await;
    }
    app.secret
        .refused(new_operator("ADA@example.com", Role::Owner), AlreadyExists)
        .await;
    app.secret
        .refused(new_operator("not an email", Role::Owner), InvalidArgument)
        .await;

    let first = app
        .secret
        .ok(ListOperatorsRequest::default().with(|it| it.page_size = 2))
        .await;
    let page_token = first.next_page_token;
    let last = app
        .secret
        .ok(ListOperatorsRequest {
            page_size: 2,
            page_token,
        })
        .await;

    let emails = first
        .operators
        .iter()
        .chain(&last.operators)
        .map(|operator| &operator.email);
    assert_eq!(
        emails.collect::<Vec<_>>(),
        ["ada@example.com", OWNER_EMAIL, "zed@example.com"]
    );
    assert_eq!(last.next_page_token, "");
}

#[tokio::test]
async fn the_last_owner_stays_even_when_two_go_at_once() {
    let app = App::start().await;
    let first = app.owner().await;
    first.refused(delete_operator(&first.id), LastOwner).await;
    app.secret
        .refused(set_role(&first.id, Role::Admin), LastOwner)
        .await;
    let second = app.operator(Role::Owner).await;

    for _ in 0..10 {
        let demote = |owner: &Client| app.secret.call(set_role(&owner.id, Role::Admin));
        let answers = join_all([demote(&first), demote(&second)]).await;
        assert_eq!(answers.iter().flatten().count(), 1);
        for owner in [&first, &second] {
            app.secret.ok(set_role(&owner.id, Role::Owner)).await;
        }
    }
    let (deleted, demoted) = tokio::join!(
        app.secret.call(delete_operator(&first.id)),
        app.secret.call(set_role(&second.id, Role::Admin))
    );
    assert_ne!(deleted.is_ok(), demoted.is_ok());
}

#[tokio::test]
async fn demotion_and_removal_hold_on_every_replica() {
    let app = App::start().await;
    let replica = app.replica().await;
    let admin = replica.serving(&app.operator(Role::Admin).await);
    let mut watch = admin.watch(watch_from_now()).await;

    app.secret.ok(set_role(&admin.id, Role::Developer)).await;

    promptly("the demotion holds", async || {
        let refusal = admin.call(approve(UNKNOWN_ID)).await.unwrap_err();
        reason_of(&refusal) == Some(PermissionDenied)
    })
    .await;
    let id = app.agent.hold("refund").await;
    assert_eq!(watch.next().await.approval_id, id);

    app.secret.ok(delete_operator(&admin.id)).await;

    becomes_signed_out(&admin).await;
    assert_refusal(Some(watch.error().await), Unauthenticated, "the stream");
    app.secret
        .refused(delete_operator(&admin.id), NotFound)
        .await;
}

#[tokio::test]
async fn sessions_end_on_logout_with_a_new_password_and_with_time() {
    let app = App::start().await;
    let visitor = app.server.anonymous();
    let (laptop, phone, kiosk) = (app.owner().await, app.owner().await, app.owner().await);
    let change = |current: &str| ChangePasswordRequest {
        current_password: current.into(),
        new_password: PASSWORD.into(),
    };

    kiosk.ok(LogoutRequest {}).await;
    becomes_signed_out(&kiosk).await;
    laptop.call(change("wrong password")).await.unwrap_err();
    phone.policy().await;

    laptop.ok(change(&app.tenant.owner_password)).await;
    becomes_signed_out(&phone).await;
    laptop.policy().await;
    visitor
        .refused(
            login(OWNER_EMAIL, &app.tenant.owner_password),
            Unauthenticated,
        )
        .await;
    visitor.sign_in(OWNER_EMAIL, PASSWORD).await;

    let password = "set by someone else".to_owned();
    let reset = set_role(&laptop.id, Role::Unspecified).with(|it| it.password = password.clone());
    assert_eq!(
        app.secret.ok(reset).await.operator.unwrap().role(),
        Role::Owner
    );
    becomes_signed_out(&laptop).await;

    let last = visitor.sign_in(OWNER_EMAIL, &password).await;
    app.db
        .execute("UPDATE sessions SET expires_at = now()")
        .await;
    becomes_signed_out(&last).await;
}
