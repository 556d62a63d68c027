use super::parse::parse;

#[test]
fn values_keep_their_meaning() {
    for (yaml, json) in [
        (
            "a: [no, on, 010, 1:30, 2026-01-02, '5', !!str 5, 1.2.3]",
            r#"{"a":["no","on","010","1:30","2026-01-02","5","5","1.2.3"]}"#,
        ),
        (
            "a: [123456789012345678901234567890, 0.10, -.5, +1, True, ~]",
            r#"{"a":[123456789012345678901234567890,0.10,-0.5,1,true,null]}"#,
        ),
        (
            "---\r\n200: >\r\n  x\r\n  y\r\n---\r\n",
            r#"{"200":"x y\n"}"#,
        ),
        (
            "a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}",
            r#"{"a":{"x":1,"y":2},"b":{"y":3,"x":1}}"#,
        ),
    ] {
        assert_eq!(serde_json::to_string(&parse(yaml).unwrap()).unwrap(), json);
    }
}

#[test]
fn what_would_be_lost_is_refused_at_its_line() {
    for (yaml, line, complaint) in [
        ("a: 1\nwhen: !has(body.id)\n\nb: 2", 2, "quotes"),
        ("a: 1\nwhen: ! body.safe", 2, "quotes"),
        ("a: 1\naction: *_refund", 2, "quotes"),
        ("a: 1\nwhen: x ? y : z", 2, "quotes"),
        ("a: 1\nb: 2\na: 3", 3, "twice"),
        ("a: 1\n---\nb: 2", 3, "second document"),
        ("# a: 1", 1, "no content"),
        ("a: &a [*a]", 1, "inside"),
    ] {
        let fault = parse(yaml).err().expect(yaml);
        assert!(
            fault.line == line && fault.message.contains(complaint),
            "{yaml}: {fault:?}"
        );
    }
}

#[test]
fn aliases_cannot_fill_the_memory_or_the_stack() {
    for copies in [1, 4] {
        let mut yaml = "a0: &a0 x\n".to_owned();
        for level in 1..200 {
            yaml += &format!(
                "a{level}: &a{level} [{}]\n",
                format!("*a{},", level - 1).repeat(copies)
            );
        }
        assert!(parse(&yaml).err().unwrap().message.contains("too large"));
    }
}
