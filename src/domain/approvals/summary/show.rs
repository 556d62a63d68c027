//! An action's `show` list: the JSON Pointers whose values a reviewer may see.

use super::excerpt::stored_size;
use crate::domain::error::{Error, Reason, Result};

const MAX_PATHS: usize = 32;
pub const MAX_PATH_BYTES: usize = 128;

/// Turns `count` into `/count` and `customer.name` into `/customer/name`, and drops repeats.
pub fn check_show(paths: Vec<String>) -> Result<Vec<String>> {
    if paths.len() > MAX_PATHS {
        return Err(Error::new(
            Reason::LimitExceeded,
            format!(
                "`show` has {} paths, and the limit is {MAX_PATHS}. Name a parent instead.",
                paths.len()
            ),
        ));
    }
    let mut pointers = Vec::new();
    for (at, path) in paths.iter().enumerate() {
        let pointer = match path.trim() {
            path if path.starts_with('/') => path.to_owned(),
            path if path.contains('/') => format!("/{path}"),
            path => format!("/{}", path.replace('.', "/")),
        };
        if stored_size(&pointer) > MAX_PATH_BYTES {
            return Err(Error::new(
                Reason::LimitExceeded,
                format!("`show[{at}]` is longer than the limit of {MAX_PATH_BYTES} bytes."),
            ));
        }
        if let Some(fault) = fault(&pointer) {
            return Err(Error::invalid(format!(
                "`show[{at}]` {fault}. Give a JSON Pointer, such as /customer/name."
            )));
        }
        if !pointers.contains(&pointer) {
            pointers.push(pointer);
        }
    }
    Ok(pointers)
}

fn fault(pointer: &str) -> Option<&'static str> {
    let steps = steps(pointer);
    if steps.iter().any(String::is_empty) {
        Some("has an empty name in it")
    } else if steps.iter().any(|step| step == "*") {
        Some("has a wildcard; name the array or object itself to show all of it")
    } else if steps[0] == "$" || steps[0] == "#" {
        Some("is a JSONPath or a URL fragment")
    } else if pointer.contains(char::is_control) {
        Some("has a control character in it")
    } else if self::pointer(&steps) != pointer {
        Some("has a `~` that is not written as `~0`")
    } else {
        None
    }
}

pub fn steps(pointer: &str) -> Vec<String> {
    let unescape = |step: &str| match step.contains('~') {
        true => step.replace("~1", "/").replace("~0", "~"),
        false => step.to_owned(),
    };
    pointer.split('/').skip(1).map(unescape).collect()
}

pub fn pointer(steps: &[impl AsRef<str>]) -> String {
    let mut pointer = String::new();
    for step in steps {
        pointer.push('/');
        match step.as_ref() {
            step if step.contains(['~', '/']) => {
                pointer += &step.replace('~', "~0").replace('/', "~1");
            }
            step => pointer += step,
        }
    }
    pointer
}
