use super::shell::{Shell, text};
use crate::support::*;

const POLICY: &str = "\
# Refunds
ttl: 1h
rules:
  - action: refund_*
    name: café
    when: >-
      body.amount > 5000
    mode: deny

  - action: no
    when: body.amount <= 50
    mode: auto-execute
";

fn as_notepad_saves(text: &str) -> Vec<u8> {
    let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[tokio::test]
async fn a_policy_is_tried_set_read_back_and_restored() {
    let app = App::start().await;
    let shell = Shell::secret(&app);
    shell.save("policy.yaml", as_notepad_saves(POLICY));
    app.agent
        .submit("refund_order", r#"{"amount": 9000}"#)
        .await;

    let trial = shell
        .ok(r#"policy simulate policy.yaml --sample no {"amount":5}"#)
        .await;
    assert!(
        trial.contains("auto-execute (rules[1])") && trial.contains("1 of 1"),
        "{trial}"
    );
    let saved = shell.json("policy set policy.yaml").await;
    let version = text(&saved["policy"]["etag"]);

    let document = shell.run("policy get").await;
    let rule =
        json!({"action": "refund_*", "name": "café", "when": "body.amount > 5000", "mode": "deny"});
    assert_eq!(document.json()["rules"][0], rule);
    shell
        .piped(&document.out, "policy check -")
        .await
        .with_code(0);
    shell.ok("policy reset").await;
    shell
        .run(&format!("policy set policy.yaml --etag {version}"))
        .await
        .with_code(5);
    assert_eq!(
        shell.ok(&format!("policy get {version}")).await,
        document.out
    );
    shell.ok(&format!("policy restore {version}")).await;
    assert_eq!(shell.ok("policy get").await, document.out);
    assert_eq!(shell.ok("policy versions").await.lines().count(), 4);
}

#[tokio::test]
async fn a_fault_is_reported_at_the_files_own_line() {
    let app = App::start().await;
    let (shell, offline) = (Shell::secret(&app), Shell::new(&app.server, ""));
    let changed = |from, to| as_notepad_saves(&POLICY.replace(from, to));
    let json = |rule: &str| {
        format!("{{\"rules\": [{{\n\t\"action\": \"x\",\n\t{rule}\n}}]}}").into_bytes()
    };
    let faults = [
        (changed("<= 50", "<="), "line 11, at `rules[1].when`"),
        (
            changed("mode: deny", "mode: refuse"),
            "line 8, at `rules[0].mode`",
        ),
        (changed("name:", "nme:"), "line 5, at `rules[0].nme`"),
        (
            changed("    mode: auto-execute\n", ""),
            "line 10, at `rules[1]`",
        ),
        (changed("1h", "60"), "line 2, at `ttl`"),
        (
            changed("body.amount <= 50", "!has(body.amount)"),
            "line 11: YAML takes",
        ),
        (
            changed("body.amount <= 50", "# later"),
            "line 11: `when` is empty",
        ),
        (
            changed(
                "mode: deny",
                "mode: auto-execute\n    budget:\n    # limit: 5",
            ),
            "`budget` is empty",
        ),
        (
            changed("mode: deny", "mode: pending-approval\n    approvers:"),
            "`approvers` is empty",
        ),
        (
            b"ttl: 1h\n# caf\xe9\n".to_vec(),
            "line 2: this is not UTF-8",
        ),
        (json(r#""mode": "refuse""#), "line 3, at `rules[0].mode`"),
        (json(r#""mode" "deny""#), "line 3, column"),
        (json(r#""mode": "deny","#), "trailing comma"),
        (json("// later"), "no comments"),
        (
            changed("ttl: ", "ttl:\u{a0}"),
            "Line 2 has a no-break space",
        ),
        (Vec::new(), "is empty"),
    ];

    for (content, place) in faults {
        offline.save("policy", &content);
        offline.fails("policy check policy", 1, place).await;
        shell.save("policy", &content);
        shell.fails("policy set policy", 1, place).await;
    }
    shell.save(
        "policy",
        changed("mode: deny", "mode: pending-approval\n    approvals: 5"),
    );
    shell
        .fails("policy set policy", 1, "line 4, at `rules[0]`")
        .await;
    assert_eq!(app.secret.policy().await.document, "{}");
}
