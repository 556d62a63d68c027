use std::collections::BTreeMap;

use proptest::prelude::*;
use serde_json::json;

use super::*;
use crate::domain::{
    policy::Write,
    testing::{body, joined, nested, on_a_small_stack, seeded},
};

fn compile(source: &str) -> Result<Condition, String> {
    Condition::compile(source, &mut PatternAllowance::default())
}

fn answer(source: &str, text: &str) -> Answer<bool> {
    let condition = compile(source).unwrap_or_else(|fault| panic!("{source}: {fault}"));
    let write = Write {
        action: "refund_card",
        body: &body(text),
        agent_id: uuid::Uuid::max(),
        agent_name: "support",
        labels: &BTreeMap::from([("env".into(), "prod".into())]),
    };
    Evaluator::new(&write).test(&condition)
}

const ORDER: &str = r#"{
    "count": 101, "price": 19.99, "sum": 0.30000000000000004, "rush": true, "note": null,
    "email": "Zoë@Example.com", "digits": "500", "octal": "0500", "huge": 9007199254740993,
    "cut": "admin\u0000x", "from": "2026-01-31T23:00:00-01:00", "tags": ["a", "b"],
    "items": [{"sku": "a", "qty": 2}, {"sku": "b", "qty": 3.0}], "to": {"Role": "admin", "x-y": 1},
    "torn": "ad\ud800min �"
}"#;

#[test]
fn ordinary_conditions_get_the_natural_answer() {
    for source in [
        "body.count > 100 && body.count > 100u && body.count < 101.5 && body.count == 101.0",
        "body.count + 1 == 102 && -body.count < 0 && body.count % 2 == 1",
        "body.count / 2 == 50.5 && int(body.count) / 2 == 50 && 7 / 2 == 3 && 7.0 / 2.0 == 3.5",
        "body.price == 19.99 && body.price * 100 == 1999 && body.sum < 1",
        "body.rush && body.rush == true && (body.rush ? 1 : 2) == 1",
        "body.note == null && body.count != null && body.huge != null",
        "has(body.count) && !has(body.absent) && 'count' in body && !('absent' in body)",
        "!(has(body.note) && body.note != null)",
        "body.absent > 1 || true",
        "!(body.absent > 1 && false)",
        "size(body.email) == 15 && body.tags.size() == 2 && size(body.to) == 2",
        "body.email.lowerAscii().endsWith('@example.com') && body.email.contains('ë')",
        r"body.email.matches('(?i)^\\S+@example\\.com$') && !matches('٥', r'^[\d.]\b')",
        "int(body.digits) == 500 && double(body.digits) == 500.0 && string(body.count) == '101'",
        "type(body.count) == int && type(body.count) == double && type(body.price) != int",
        "type(body.tags) == list && type(body.email) == string && type(body.note) == null_type",
        "'a' in body.tags && body.tags[1] in ['b', 'c'] && !(body.count in [1, -2])",
        "body.tags == ['a', 'b'] && body.tags + ['c'] != body.tags && 'a' + 'b' == 'ab'",
        "body.items[1] == {'qty': 3, 'sku': 'b'} && body.items[0] != {'sku': 'a'}",
        "body.items.all(i, i.qty < 5) && body.items.exists(i, i.sku == 'b')",
        "body.items.exists_one(i, i.qty > 2) && !body.items.exists_one(i, i.qty > 1)",
        "body.items.map(i, i.sku) == body.tags && body.items.map(i, i.qty > 2, i.sku) == ['b']",
        "body.items.filter(i, body.tags.exists(t, t == i.sku && t != 'a')).size() == 1",
        "body.items[0].all(key, key in ['sku', 'qty'])",
        "!(body.count in [] || body.email in [] || body.note in [] || body.tags in [])",
        "!(body.huge in [] || 1 in [] || body.count in {})",
        "body.to['x-y'] == 1 && body.to.`x-y` == 1 && {'a': 5}[body.tags[0]] == 5",
        "timestamp(body.from) + duration('1h') > timestamp('2026-02-01T00:30:00Z')",
        "timestamp(body.from).getMonth() == 1 && timestamp(body.from).getDayOfWeek() == 0",
        "action.startsWith('refund') && agent.name == 'support' && agent.id.endsWith('-ffffffffffff')",
        "labels.env == 'prod' && !has(labels.team) // a comment",
    ] {
        assert_eq!(answer(source, ORDER), Ok(true), "{source}");
        assert_eq!(
            answer(&format!("!({source}\n)"), ORDER),
            Ok(false),
            "{source}"
        );
    }
}

#[test]
fn what_could_be_read_two_ways_has_no_answer() {
    for source in [
        "body.absent > 1",
        "body.count",
        "body.count / 0 > 1",
        "body.digits == 500",
        "body.digits != 500",
        "body.digits in [1, 2]",
        "body.absent in []",
        "body.count in ['101']",
        "body.count == true",
        "body.rush == 'true'",
        "body.tags == 'a'",
        "'admin' in body.email",
        "int(body.octal) > 400",
        "body.note == 0",
        "has(body.note)",
        "body.huge > 0",
        "body.count * 9007199254740991 * 1000 > 0",
        "body.sum > 0.3 + 0.00000000000000001",
        "body.cut == 'admin'",
        "body.torn.contains('admin')",
        "has(body.to.role)",
        "'role' in body.to",
        "has(body.to.xY)",
        "body.to.exists(key, key in ['role'])",
        "body.to.exists(key, key.matches('^role$'))",
        "body.to == {'role': 'admin', 'x-y': 1}",
        "body.tags[2] == 'a'",
        "body.tags[0.5] == 'a'",
        "body.items.all(i, i.price < 5)",
        "labels.team == 'a'",
    ] {
        assert_eq!(answer(source, ORDER), Err(Unknown), "{source}");
    }
}

#[test]
fn faults_are_found_when_a_condition_is_compiled() {
    for (source, fault) in [
        (" ", "empty"),
        ("body.count >", "of the condition"),
        ("body.count = 1", "of the condition"),
        ("body.a == “x”", "not valid CEL"),
        ("count > 1", "unknown variable `count`"),
        ("body.a.all(x, true) && x", "unknown variable `x`"),
        ("body.a.startswith('x')", "unknown function `startswith`"),
        ("size(body, 1) > 1", "number of arguments"),
        ("agent.email == 'a'", "no `email`"),
        ("body.count + 1", "true or false"),
        ("size(body.a) && true", "true or false"),
        ("body.a.matches('(')", "unclosed group"),
        ("body.a.matches(body.b)", "literal"),
        ("body.a.matches('(a{999}){999}')", "too large"),
        ("timestamp(body.a) > timestamp('today')", "cannot read"),
    ] {
        let found = compile(source).unwrap_err();
        assert!(found.contains(fault), "{source}: {found}");
    }
}

#[test]
fn long_realistic_conditions_are_accepted() {
    let clauses = joined(60, " || ", |n| format!("(body.count == {n} && body.rush)"));
    assert_eq!(answer(&clauses, ORDER), Ok(false));
    let numbers = joined(900, ", ", |n| format!("-{n}"));
    assert_eq!(
        answer(&format!("-body.count in [{numbers}]"), ORDER),
        Ok(true)
    );
    let skus = joined(900, ", ", |n| format!("'sku-{n}'"));
    let items = joined(20_000, ",", |n| {
        json!({"sku": format!("sku-{}", n % 900), "qty": 1}).to_string()
    });
    let source = format!("body.items.all(i, i.sku in [{skus}] && i.qty <= 5)");
    assert_eq!(
        answer(&source, &format!(r#"{{"items":[{items}]}}"#)),
        Ok(true)
    );
}

#[test]
fn no_depth_overflows_the_stack() {
    on_a_small_stack(|| {
        let deep = nested(r#"{"a":"#, "1", "}", 64);
        for (open, middle, close) in [
            ("(", "true", ")"),
            ("!(", "true", ")"),
            ("[", "body == body", "][0]"),
            ("dyn(", "body == body", ")"),
            ("{'a':", "true", "}.a"),
            ("true ? true : ", "true", ""),
            ("1 + ", "1 > 0", ""),
            ("", "true", " == true"),
            ("", "body", ".a"),
            ("[1].all(x, ", "body == body", ")"),
            ("true || true && 1 < 1 + 1 * size([", "1", "])"),
        ] {
            let sources = (1..60)
                .chain([399, 400, 2000])
                .map(|n| nested(open, middle, close, n));
            let accepted: Vec<_> = sources.filter(|source| compile(source).is_ok()).collect();
            assert!((5..62).contains(&accepted.len()), "{open}{middle}{close}");
            assert_ne!(answer(accepted.last().unwrap(), &deep), Ok(false));
        }
        assert!(compile(&format!("[].filter({}1, true)", "1+".repeat(395))).is_err());
        let pattern = nested("(", "a", ")*", 12);
        let inside = nested("dyn(", &format!("action.matches('{pattern}')"), ")", 29);
        assert_eq!(answer(&inside, "{}"), Ok(true));
    });
}

#[test]
fn past_the_cost_limit_there_is_no_answer() {
    let numbers = format!(r#"{{"a":[{}]}}"#, joined(200_000, ",", |_| "1.5".into()));
    let keys = format!("{{{}}}", joined(50_000, ",", |n| format!(r#""é{n}":1"#)));
    let text = json!({"a": "ab".repeat(500_000)}).to_string();
    let doubling = format!("size([body.a]{}[0]) > 0", ".map(s, s + s)".repeat(30));
    for (source, text) in [
        (
            "body.a.all(x, body.a.all(y, body.a.all(z, x * y > z)))",
            &numbers,
        ),
        ("body.all(k, body[k] == 1)", &keys),
        ("body.a.matches('a[ab]{200}c')", &text),
        (&doubling, &text),
        (&nested("[1,2,3,4,5,6,7,8].all(x, ", "true", ")", 20), &text),
    ] {
        assert_eq!(answer(source, text), Err(Unknown), "{source}");
    }
}

#[test]
fn a_policy_has_one_allowance_for_all_its_patterns() {
    let mut allowance = PatternAllowance::default();
    let source = r"action.matches(r'^[\w.+-]{1,64}@\w+\.com$')";
    let accepted = (0..1000).take_while(|_| Condition::compile(source, &mut allowance).is_ok());
    assert!((100..1000).contains(&accepted.count()));
    assert!(
        compile(&format!(
            "action.matches(r'(?i){}')",
            r"\p{Any}".repeat(100)
        ))
        .is_err()
    );
}

fn tokens() -> impl Strategy<Value = String> {
    let vocabulary = "body .count .items .to .all(x, .map(x, .filter(x, x ( ) [ ] { } , : ? . ! - \
        + * / % == < && || in has( size( 1 0x 1u 1.5 1e 'a' ' \" r' b' \\ \\u00e9 \\x ` é // null true";
    let token = prop::sample::select(vocabulary.split(' ').collect::<Vec<_>>());
    prop::collection::vec(token, 1..9).prop_map(|tokens| tokens.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5000, ..seeded() })]

    #[test]
    fn any_text_is_refused_or_has_the_opposite_answer_when_negated(source in tokens()) {
        if compile(&source).is_ok() {
            let negated = answer(&format!("!({source}\n)"), ORDER);
            prop_assert_eq!(answer(&source, ORDER).map(|answer| !answer), negated);
        }
    }
}
