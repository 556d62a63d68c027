//! What the unit tests of bodies, summaries and policies share.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use serde_json::Value;

use super::body::Body;

pub fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(0x686f_6c64),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn body(text: impl Into<String>) -> Body {
    Body::parse(text.into()).unwrap()
}

/// Half of a tokio thread's stack, leaving the rest for whoever calls.
pub fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(1024 * 1024);
    thread.spawn(test).unwrap().join().unwrap();
}

/// `levels` of `open` and `close` round `middle`.
pub fn nested(open: &str, middle: &str, close: &str, levels: usize) -> String {
    format!("{}{middle}{}", open.repeat(levels), close.repeat(levels))
}

pub fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// JSON objects whose keys and strings come from the given regular expressions.
pub fn objects(keys: &'static str, strings: &'static str) -> impl Strategy<Value = Value> {
    let object = move |values| {
        prop::collection::vec((keys, values), 0..6)
            .prop_map(Value::from_iter::<Vec<(String, Value)>>)
    };
    let scalar = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        (-1e6..1e6).prop_map(Value::from),
        strings.prop_map(Value::from),
    ];
    let value = scalar.prop_recursive(3, 40, 6, move |inner| {
        let array = prop::collection::vec(inner.clone(), 0..6).prop_map(Value::from);
        prop_oneof![array, object(inner)]
    });
    object(value.boxed())
}
