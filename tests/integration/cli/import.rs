use super::shell::Shell;
use crate::support::*;

const SHOP: &str = include_str!("shop.yaml");
const IMPORT: &str = "action import shop.yaml --backend shop";

async fn shell_with_shop(app: &App) -> Shell {
    let shell = Shell::secret(app);
    shell.save("shop.yaml", SHOP);
    shell
        .ok(&format!("backend set shop --url {}/v1", app.backend.url()))
        .await;
    shell
}

#[tokio::test]
async fn write_operations_become_actions_that_reach_the_api() {
    let app = App::start().await;
    let shell = shell_with_shop(&app).await;
    shell.ok(&format!("{IMPORT} --dry-run")).await;
    assert_eq!(shell.json("action list").await["actions"], json!([]));

    let report = shell.ok(IMPORT).await;

    for said in [
        "only reads",
        "multipart/form-data",
        "type array",
        "other.yaml",
        "left out: pretty",
        "Imported 3 and skipped 4",
    ] {
        assert!(report.contains(said), "{said}: {report}");
    }
    for (action, body, route) in [
        (
            "orders_create",
            r#"{"amount": 1, "note": null, "parts": [{"amount": 2}]}"#,
            "POST /v1/orders",
        ),
        (
            "replaceOrder",
            r#"{"order_id": 7, "amount": 1}"#,
            "PUT /v1/orders/7",
        ),
        (
            "delete_orders_order_id",
            r#"{"order_id": 7, "notify": "true"}"#,
            "DELETE /v1/orders/7?notify=true",
        ),
    ] {
        let entry = app.secret.submit(action, body).await;
        let call = app.backend.called_for(&entry.approval_id).await;
        assert_eq!(format!("{} {}", call.method, call.target), route);
    }
    for body in [
        r#"{"order_id": 7, "amount": 0}"#,
        r#"{"order_id": "x", "amount": 1}"#,
        r#"{"order_id": 7, "amount": 1, "Amount": 9}"#,
        r#"{"order_id": 7, "amount": 1, "parts": [{"order_id": 7, "amount": 1}]}"#,
    ] {
        app.agent
            .refused(submit("replaceOrder", body), ErrorReason::InvalidBody)
            .await;
    }
}

#[tokio::test]
async fn importing_again_keeps_what_people_set_and_redirects_nothing() {
    let app = App::start().await;
    let shell = shell_with_shop(&app).await;
    shell.ok("action set replaceOrder --backend default").await;
    shell.ok(IMPORT).await;
    shell
        .ok("action set orders_create --show amount,note --editable amount")
        .await;
    shell.save("shop.yaml", SHOP.replace("Place an order", "Buy"));

    let report = shell.json(IMPORT).await;

    assert_eq!(
        [0, 1].map(|at| report["imported"][at]["change"].clone()),
        ["updated", "unchanged"]
    );
    let action = &shell.json("action get orders_create").await["action"];
    assert_eq!(action["description"], "Buy");
    assert_eq!(
        (&action["show"], &action["editable"]),
        (&json!(["/amount", "/note"]), &json!(["/amount"]))
    );
    assert_eq!(
        shell.json("action get replaceOrder").await["action"]["backend"],
        "default"
    );
    assert!(report["skipped"].to_string().contains("--prefix"));
    shell
        .fails("action import shop.yaml --backend none", 4, "backend none")
        .await;
    shell.save("shop.yaml", "swagger: '2.0'");
    shell.fails(IMPORT, 1, "Swagger 2.0").await;
}

#[tokio::test]
async fn an_operation_does_not_take_a_built_in_name_and_its_rule() {
    let app = App::start().await;
    let shell = shell_with_shop(&app).await;
    app.secret.set_policy(json!({"default": "deny"})).await;
    shell.ok("action set redeem_voucher --backend shop").await;
    shell.ok("action set delete_webhook --backend shop").await;
    let paths = json!({
        "/vouchers": {"post": {"operationId": "create_voucher"}},
        "/redeem_voucher": {"post": {"operationId": "redeem_voucher"}},
        "/webhook": {"delete": {}},
    });
    shell.save(
        "shop.yaml",
        json!({"openapi": "3.1.0", "paths": paths}).to_string(),
    );

    for _ in 0..2 {
        let report = shell.ok(IMPORT).await;
        assert!(
            report.contains("create_voucher is a built-in name"),
            "{report}"
        );
        assert!(report.contains("it keeps a built-in name"), "{report}");
    }

    let actions = app.secret.ok(ListActionsRequest::default()).await.actions;
    assert_eq!(
        Vec::from_iter(actions.iter().map(|action| &action.name)),
        [
            "delete_webhook",
            "redeem_voucher",
            "shop_create_voucher",
            "shop_delete_webhook"
        ]
    );
    let entry = app.agent.submit("shop_create_voucher", "{}").await;
    assert_eq!(entry.status(), ApprovalStatus::Rejected);
}
