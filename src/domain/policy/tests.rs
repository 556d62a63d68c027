use proptest::prelude::*;
use serde_json::json;

use super::{Mode::*, *};
use crate::domain::{
    error::Reason,
    testing::{body, joined, seeded},
};

fn judge(policy: &Policy, action: &str, text: &str) -> Verdict {
    policy.judge(&Write {
        action,
        body: &body(text),
        agent_id: Uuid::nil(),
        agent_name: "support",
        labels: &BTreeMap::new(),
    })
}

fn policy(document: serde_json::Value) -> Policy {
    Policy::parse(&document.to_string()).unwrap()
}

#[test]
fn built_in_rules_come_before_any_default() {
    for (name, default) in [("auto-execute", AutoExecute), ("deny", Deny)] {
        let policy = policy(json!({"default": name}));
        let mode = |action| judge(&policy, action, "{}").mode;
        for held in [
            "create_campaign",
            "update_campaign",
            "create_webhook",
            "delete_webhook",
        ] {
            assert_eq!(mode(held), PendingApproval);
        }
        assert_eq!(mode("redeem_voucher"), AutoExecute);
        assert_eq!(mode("other"), default);
        assert_eq!(policy.can_deny(), default == Deny);
    }
}

#[test]
fn built_in_rules_can_be_switched_off() {
    for (name, default) in [("auto-execute", AutoExecute), ("deny", Deny)] {
        let policy = policy(json!({"default": name, "builtin_rules": false}));
        for action in ["create_voucher", "redeem_voucher", "create_campaign"] {
            let verdict = judge(&policy, action, "{}");
            assert_eq!((verdict.mode, verdict.rule.as_str()), (default, "default"));
            assert!(!policy.may_hold(action));
        }
    }
    let error = Policy::parse(r#"{"builtin_rules": "no"}"#).unwrap_err();
    assert!(error.message.contains("`builtin_rules`"), "{error}");
}

#[test]
fn without_an_answer_the_strictest_rule_that_could_match_decides() {
    let rule = |when, mode| json!({"action": "refund", "when": when, "mode": mode});
    let small = rule("body.amount <= 1000", "pending-approval");
    let large = rule("body.amount > 1000", "deny");
    for (rules, default, mode, name) in [
        (json!([small, large]), "auto-execute", Deny, "rules[1]"),
        (json!([small]), "deny", Deny, "default"),
        (json!([small]), "auto-execute", PendingApproval, "rules[0]"),
        (
            json!([small, rule("false", "deny")]),
            "auto-execute",
            PendingApproval,
            "rules[0]",
        ),
        (
            json!([small, rule("true", "auto-execute"), large]),
            "deny",
            PendingApproval,
            "rules[0]",
        ),
        (
            json!([rule("body.amount < 5", "auto-execute")]),
            "auto-execute",
            AutoExecute,
            "default",
        ),
    ] {
        let policy = policy(json!({"default": default, "rules": rules}));
        for text in [r#"{"amount":"50000"}"#, r#"{"Amount":50000}"#, "{}"] {
            let verdict = judge(&policy, "refund", text);
            assert_eq!(
                (verdict.mode, verdict.rule.as_str()),
                (mode, name),
                "{rules}"
            );
        }
    }
}

#[test]
fn a_write_held_in_doubt_gets_the_strictest_terms_of_each_kind() {
    let policy = policy(json!({"ttl": "1h", "rules": [
        {"action": "pay", "when": "body.n < 5", "mode": "auto-execute", "ttl": "1s"},
        {"action": "pay", "when": "body.n < 10", "mode": "auto-execute",
         "budget": {"limit": 1, "window": "1h"}, "approvers": ["OWNER"], "cooldown": "1m"},
        {"action": "pay", "when": "body.n < 100", "mode": "pending-approval", "ttl": "7d"},
        {"action": "pay", "when": "body.n < 1000", "mode": "pending-approval",
         "ttl": "2h", "approvals": 2, "cooldown": "1d"},
    ]}));
    let verdict = judge(&policy, "pay", r#"{"n": "500"}"#);
    assert_eq!(
        (verdict.mode, verdict.rule.as_str()),
        (PendingApproval, "rules[2]")
    );
    assert_eq!(verdict.ttl.as_secs(), 3600, "the default's");
    assert_eq!(verdict.cooldown, Some(Duration::from_secs(86_400)));
    let quorums = verdict
        .quorums
        .iter()
        .map(|it| (it.approvals, it.approvers.len()));
    assert_eq!(Vec::from_iter(quorums), [(1, 1), (2, 0)]);
    assert_eq!(verdict.charge, None);
}

#[test]
fn another_letter_case_escapes_no_hold_or_denial_and_gains_no_run() {
    let rules = json!([{"action": "refund_*", "mode": "deny"}]);
    let lax = policy(json!({"default": "auto-execute", "rules": rules}));
    assert_eq!(judge(&lax, "Refund_order", "{}").mode, Deny);
    assert_eq!(judge(&lax, "Create_Campaign", "{}").mode, PendingApproval);
    assert!(lax.may_hold("Create_Campaign"));
    let strict = Policy::default();
    assert_eq!(judge(&strict, "Redeem_Voucher", "{}").mode, PendingApproval);
}

#[test]
fn an_unreadable_value_does_not_lower_the_quorum() {
    let hold = |when, approvals| json!({"action": "refund", "when": when, "mode": "pending-approval", "approvals": approvals});
    let policy = policy(json!({"rules": [
        {"action": "refund", "when": "body.amount <= 1000", "mode": "pending-approval"},
        hold("false", 5), hold("body.amount <= 5000", 2), hold("true", 3), hold("true", 4),
    ]}));
    let needed = |text| {
        let quorums = judge(&policy, "refund", text).quorums;
        Vec::from_iter(quorums.iter().map(|quorum| quorum.approvals))
    };
    assert!(needed(r#"{"amount": 5}"#).is_empty());
    assert_eq!(needed(r#"{"amount": 2000}"#), [2]);
    for text in [r#"{"amount": "50000"}"#, r#"{"Amount": 50000}"#] {
        assert_eq!(needed(text), [2, 3], "{text}");
    }
}

#[test]
fn a_write_that_could_belong_to_two_budgets_is_held() {
    let run = |when, limit| json!({"action": "pay", "when": when, "mode": "auto-execute", "budget": {"limit": limit, "window": "1h"}});
    let policy = policy(json!({"rules": [run("body.currency == 'EUR'", 1), run("true", 1000)]}));
    let mode = |text| judge(&policy, "pay", text).mode;
    assert_eq!(mode(r#"{"currency": "JPY"}"#), AutoExecute);
    assert_eq!(mode(r#"{"Currency": "EUR"}"#), PendingApproval);
}

#[test]
fn no_spelling_of_a_large_count_runs_unapproved() {
    let policy = policy(json!({"default": "auto-execute"}));
    let mode = |text: &str| judge(&policy, "create_voucher", text).mode;
    for count in [
        "101",
        "100.5",
        "1e3",
        "1E+3",
        "1000e-1",
        "100.0000000000000001",
        "9007199254740993",
        "18446744073709551617",
        "-18446744073709551116",
        "-4294966796",
        "1e999",
        "-1e999",
        r#""500""#,
        r#""5""#,
        "null",
        "true",
        "[500]",
        r#"{"value":500}"#,
    ] {
        assert_eq!(
            mode(&format!(r#"{{"count":{count}}}"#)),
            PendingApproval,
            "{count}"
        );
    }
    for key in [
        "Count",
        "COUNT",
        r"\u0043ount",
        "count ",
        "_count",
        r"count\u0000x",
        r"count\ud800",
    ] {
        assert_eq!(
            mode(&format!(r#"{{"{key}":500}}"#)),
            PendingApproval,
            "{key}"
        );
        assert_eq!(
            mode(&format!(r#"{{"count":1,"{key}":500}}"#)),
            PendingApproval,
            "{key}"
        );
    }
    assert_eq!(mode(r#"{"\u0063ount":500}"#), PendingApproval);
    for ordinary in [
        "{}",
        r#"{"count":100}"#,
        r#"{"count":100.0}"#,
        r#"{"count":1e2}"#,
        r#"{"count":0}"#,
        r#"{"count":19.99}"#,
        r#"{"count":5,"discount":500,"meta":{"Count":500},"id":1e999}"#,
    ] {
        assert_eq!(mode(ordinary), AutoExecute, "{ordinary}");
    }
}

#[test]
fn the_first_match_wins_and_says_which_it_was() {
    let policy = policy(json!({"ttl": "1h30m", "rules": [
        {"action": "refund_*", "when": "body.amount > 5000", "mode": "deny"},
        {"action": "refund_*", "when": "body.amount <= 50", "mode": "auto-execute"},
        {"name": "campaigns", "action": "create_campaign", "mode": "pending-approval", "ttl": "24h"},
    ]}));
    let held_only = policy.clone().without_auto_execute();
    for (action, text, mode, rule, minutes) in [
        ("refund_card", r#"{"amount":5000.01}"#, Deny, "rules[0]", 90),
        ("refund_card", "{}", Deny, "rules[0]", 90),
        (
            "refund_card",
            r#"{"amount":50}"#,
            AutoExecute,
            "rules[1]",
            90,
        ),
        (
            "refund_card",
            r#"{"amount":51}"#,
            PendingApproval,
            "default",
            90,
        ),
        (
            "create_campaign",
            "{}",
            PendingApproval,
            "campaigns",
            24 * 60,
        ),
        (
            "redeem_voucher",
            "{}",
            AutoExecute,
            "builtin:redeem-voucher",
            90,
        ),
    ] {
        let (rule, ttl) = (rule.to_owned(), Duration::from_secs(minutes * 60));
        let verdict = judge(&policy, action, text);
        assert_eq!((verdict.mode, verdict.rule, verdict.ttl), (mode, rule, ttl));
        let without = if mode == Deny { Deny } else { PendingApproval };
        assert_eq!(judge(&held_only, action, text).mode, without);
    }
    assert!(policy.can_deny());
}

#[test]
fn empty_documents_mean_the_defaults() {
    for document in [
        "null",
        "{}",
        "\u{feff}{}\r\n",
        r#"{"rules":null,"ttl":null}"#,
    ] {
        let policy = Policy::parse(document).unwrap();
        let verdict = judge(&policy, "other", "{}");
        assert_eq!(
            (verdict.mode, verdict.ttl.as_secs()),
            (PendingApproval, 900)
        );
        assert_eq!(policy.max_pending_per_key(), 1000);
    }
}

#[test]
fn durations_are_read_as_people_type_them() {
    for (ttl, seconds) in [
        ("1s", 1),
        ("90s", 90),
        (" 15M ", 900),
        ("1h 30m", 5400),
        ("1.5h", 5400),
        ("2 hours", 7200),
        ("30d", 2_592_000),
    ] {
        assert_eq!(
            judge(&policy(json!({"ttl": ttl})), "a", "{}").ttl.as_secs(),
            seconds
        );
    }
    for ttl in [
        "",
        "15",
        "0s",
        "999ms",
        "-1m",
        "30d1s",
        "soon",
        "18446744073709551615s 1000ms",
    ] {
        let error = Policy::parse(&json!({"ttl": ttl}).to_string()).unwrap_err();
        assert!(error.message.contains("`ttl`"), "{error}");
    }
}

#[test]
fn a_fault_is_refused_with_its_place() {
    let second_rule = |fields: &str| {
        format!("{{\"rules\":[{{\"action\":\"a\",\"mode\":\"deny\"}},\n{{{fields}}}]}}")
    };
    for (document, place) in [
        ("".into(), "line 1"),
        ("[]".into(), "line 1"),
        ("{} {}".into(), "line 1 column 4"),
        (r#"{"rule":[]}"#.into(), "unknown field `rule`"),
        (r#"{"ttl":null,"ttl":"1m"}"#.into(), "duplicate field `ttl`"),
        (r#"{"ttl":900}"#.into(), "`ttl`"),
        ("{\r\n\"ttl\": \"é\"\r\n}".into(), "`ttl`, line 2 column 11"),
        (
            second_rule("\"action\":\"a\",\n\"mode\":\"maybe\"\n"),
            "`rules[1].mode`, line 3",
        ),
        (r#"{"default":"allow"}"#.into(), "`default`"),
        (
            r#"{"max_pending_per_key":0}"#.into(),
            "`max_pending_per_key`",
        ),
        (
            r#"{"rules":[[null,"a",null,"deny",null]]}"#.into(),
            "`rules[0]`",
        ),
        (second_rule(r#""action":"a""#), "`rules[1]`, line 2"),
        (
            second_rule(r#""action":"a b""#),
            "`rules[1].action`, line 2",
        ),
        (second_rule(r#""if":"true""#), "`rules[1].if`, line 2"),
        (
            second_rule(r#""when":"count > 1""#),
            "`rules[1].when`, line 2",
        ),
        (second_rule(r#""when":"action == '\u0000'""#), "NUL"),
        (second_rule(r#""name":"a\u0000""#), "`rules[1].name`"),
        (second_rule(r#""name":"builtin:a""#), "`rules[1].name`"),
        (
            second_rule(r#""mode":"deny","mode":"deny""#),
            "duplicate field `mode`",
        ),
    ] {
        let error = Policy::parse(&document).unwrap_err();
        assert_eq!(error.reason, Reason::InvalidPolicy, "{document}");
        assert!(error.message.contains(place), "{error}");
    }
}

#[test]
fn a_document_at_the_limit_can_be_read_back_from_jsonb() {
    let rule = r#"{"action":"a","mode":"deny"}"#;
    let rules = joined(9000, ",", |_| rule.to_owned());
    let mut document = format!(r#"{{"rules":[{rules}]}}"#);
    let stored = document.replace(',', ", ").replace(':', ": ");
    assert!(stored.len() > MAX_POLICY_BYTES && Policy::parse_stored(&stored).is_ok());
    document.push_str(&" ".repeat(MAX_POLICY_BYTES - document.len()));
    assert!(Policy::parse(&document).is_ok());
    document.push(' ');
    assert_eq!(
        Policy::parse(&document).unwrap_err().reason,
        Reason::LimitExceeded
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_unreadable_value_fares_no_better_than_any_readable_one(
        rules in prop::collection::vec((0..10, any::<bool>(), 0..4_usize, 1..4, 1..9, 1..9), 0..5),
        default in prop::sample::select(vec!["auto-execute", "pending-approval", "deny"]),
        n in 0..10_u8,
    ) {
        let rules = rules.into_iter().map(|(bound, above, kind, approvals, ttl, cooldown)| {
            let mode = ["deny", "auto-execute", "auto-execute", "pending-approval"][kind];
            let when = format!("body.n {} {bound}", if above { ">" } else { "<" });
            let mut rule = json!({"action": "a", "when": when, "mode": mode});
            if kind >= 2 {
                rule["approvals"] = json!(approvals);
                rule["ttl"] = json!(format!("{ttl}h"));
                rule["cooldown"] = json!(format!("{cooldown}h"));
            }
            if kind == 2 {
                rule["budget"] = json!({"limit": 1, "window": "1h"});
            }
            rule
        });
        let policy = policy(json!({"default": default, "rules": Vec::from_iter(rules)}));
        let plain = judge(&policy, "a", &json!({"n": n}).to_string());
        let unreadable = judge(&policy, "a", &json!({"n": n.to_string()}).to_string());

        prop_assert!(unreadable.mode >= plain.mode);
        prop_assert!(unreadable.mode != Deny || policy.can_deny());
        if unreadable.mode != Deny && (plain.mode == PendingApproval || plain.charge.is_some()) {
            prop_assert!(unreadable.ttl <= plain.ttl && unreadable.cooldown >= plain.cooldown);
            prop_assert!(plain.quorums.iter().all(|it| it.is_among(&unreadable.quorums)));
            prop_assert!(unreadable.mode == PendingApproval || unreadable.charge == plain.charge);
        }
    }

    #[test]
    fn a_threshold_depends_on_the_value_and_not_its_spelling(cents in 4900..5100_u32, zeros in 0..4_usize) {
        let policy = policy(json!({"rules": [
            {"action": "*", "when": "body.amount * 100 <= 5000", "mode": "auto-execute"},
        ]}));
        let expected = if cents <= 5000 { AutoExecute } else { PendingApproval };
        let zeros = "0".repeat(zeros);
        for amount in [
            format!("{}.{:02}{zeros}", cents / 100, cents % 100),
            format!("0.{cents}{zeros}E+2"),
            (f64::from(cents) / 100.0).to_string(),
        ] {
            let verdict = judge(&policy, "a", &format!(r#"{{"amount":{amount}}}"#));
            prop_assert_eq!(verdict.mode, expected, "{}", amount);
        }
    }

    #[test]
    fn what_a_lenient_backend_reads_as_500_never_runs(
        key in "(?i)max[_-]?sku",
        value in r#"500|500\.0|5e2|"500"|\[500\]"#,
        decoy in r#"("max_sku":1,)?"#,
        risky in prop::sample::select(vec![
            "body.max_sku > 100",
            "body.max_sku == 500",
            "!(body.max_sku != 500)",
            "body.max_sku in [500, 600]",
            "has(body.max_sku) && body.max_sku + 1 > 100u",
            "'max_sku' in body && body['max_sku'] >= 100.5",
            "body.exists(k, k == 'max_sku' && body[k] > 100)",
            "body.exists(k, k.startsWith('max_') && body[k] > 100)",
            "has(body.max_sku) ? body.max_sku > 100 : false",
            "body == {'max_sku': 500} || size(body) > 1",
        ]),
    ) {
        let decoy = if key == "max_sku" { "" } else { &decoy };
        let text = format!(r#"{{{decoy}"{key}":{value}}}"#);
        let hold = json!({"action": "*", "when": risky, "mode": "pending-approval"});
        let allow = json!({"action": "*", "when": format!("!({risky})"), "mode": "auto-execute"});
        for document in [json!({"default": "auto-execute", "rules": [hold]}), json!({"rules": [allow]})] {
            let policy = policy(document);
            prop_assert_eq!(judge(&policy, "a", &text).mode, PendingApproval);
            prop_assert_eq!(judge(&policy, "a", r#"{"max_sku":1}"#).mode, AutoExecute);
        }
    }
}
