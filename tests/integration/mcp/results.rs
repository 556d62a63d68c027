//! What a client is told of results that are large, edited or in doubt.

use super::*;

fn text_of(block: &Value) -> &str {
    block["text"].as_str().unwrap()
}

#[tokio::test]
async fn a_large_result_gives_what_fits_and_says_that_it_was_cut() {
    let (app, upstream) = app_with_upstream(&["read"]).await;
    let secret = app.server.rest(&app.secret);
    let image = json!({"type": "image", "mimeType": "image/png", "data": "A".repeat(2 << 20)});
    let rows = vec![json!({"n": 1}); 600_000];
    for (bytes, before, beside, is_error) in [
        (600_000, None, None, false),
        (5_000_000, None, None, true),
        (600_000, Some(image), Some(rows), false),
    ] {
        let file = "Zeile é\n".repeat(bytes / 9);
        let content = before
            .into_iter()
            .chain([json!({"type": "text", "text": file})]);
        let structured = json!({"file": file, "rows": beside});
        let is_after_image = structured["rows"].is_array();
        let result = format!(
            r#"{{"content":{},"structuredContent":{structured},"isError":{is_error}}}"#,
            content.collect::<Value>()
        );
        upstream.answer("read", ToolAnswer::Result(result));

        let result = call(&secret, "read", "{}").await;

        let start = text_of(&result["content"][0]);
        assert!(file.starts_with(start) && !start.is_empty());
        assert!(is_after_image || start.len() >= file.len().min(900_000));
        assert!(text_of(&result["content"][1]).contains("cut"));
        assert_eq!(result["isError"], is_error);
        let told = &result["structuredContent"];
        assert_eq!(told["resultIncomplete"], true);
        assert_eq!(told["status"], if is_error { "failed" } else { "executed" });
        assert!(told.to_string().contains("Zeile"));
        let entry = app.secret.get(told["approvalId"].as_str().unwrap()).await;
        assert!(entry.execution_result.len() <= 1 << 20);
    }
}

#[tokio::test]
async fn an_edit_and_a_doubt_are_in_the_structured_content() {
    let app = app_with_actions().await;
    let editable = action_on("refund", "default").with(|it| {
        (it.show, it.editable) = (strings(&["/sum"]), strings(&["/sum"]));
    });
    app.secret.ok(put_action(editable)).await;
    app.backend
        .script("/refund", &[Reply::new(200, r#"{"id": 7}"#)]);
    app.backend
        .script("/redeem_voucher", &[Reply::new(500, "")]);
    let agent = app.server.rest(&app.agent);
    let id = held_id(&call(&agent, "refund", r#"{"sum": 500}"#).await);
    app.secret.ok(approve_with(&id, r#"{"sum": 50}"#)).await;

    let edited = call(&agent, "get_approval", &about(&id)).await["structuredContent"].take();
    let doubtful = call(&agent, "redeem_voucher", "{}").await["structuredContent"].take();

    assert_eq!(edited["changes"][0]["newValue"], "50");
    assert!(edited["message"].to_string().contains("/sum became 50"));
    assert_eq!(edited["executionResult"], json!({"id": 7}));
    assert_eq!(doubtful["mayHaveRun"], true);
    assert!(doubtful["message"].to_string().contains("Do not repeat"));
}
