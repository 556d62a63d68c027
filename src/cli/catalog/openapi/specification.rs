//! An OpenAPI document, and the ways through it.

use anyhow::{Result, ensure};
use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::operation::Operation;

const WRITES: [&str; 4] = ["post", "put", "patch", "delete"];
const READS: [&str; 5] = ["get", "head", "options", "trace", "query"];
const MAX_HOPS: usize = 32;

pub struct Specification {
    root: Value,
    /// 3.0 has a schema dialect of its own, where later versions have JSON Schema.
    pub is_3_0: bool,
}

impl Specification {
    pub fn parse(json: &str) -> Result<Self> {
        let root: Value = serde_json::from_str(json)?;
        ensure!(
            root.get("swagger").is_none(),
            "this is Swagger 2.0. Convert it to OpenAPI 3 first."
        );
        let version = root["openapi"].to_string();
        let version = version.trim_matches(['"', ' ']);
        ensure!(
            version.starts_with('3'),
            "this is not an OpenAPI document: it has no `openapi: 3.x`"
        );
        Ok(Self {
            is_3_0: version.starts_with("3.0"),
            root,
        })
    }

    /// The path of the first server's URL, which belongs in the backend's.
    pub fn base_path(&self) -> Option<&str> {
        let url = self.root["servers"][0]["url"].as_str()?;
        let after_scheme = url.split_once("//").map_or(url, |(_, rest)| rest);
        let path = after_scheme[after_scheme.find('/')?..].trim_end_matches('/');
        (!path.is_empty() && !path.contains('{')).then_some(path)
    }

    /// Each as `METHOD /path`, with the reason if it is not a write.
    pub fn operations(&self) -> Vec<(String, Result<Operation<'_>, String>)> {
        let mut found = Vec::new();
        let paths = self.root["paths"].as_object().into_iter().flatten();
        for (path, item) in paths.filter(|(path, _)| !path.starts_with("x-")) {
            let item = match self.resolve(item) {
                Ok(item) => item,
                Err(reason) => {
                    found.push((path.clone(), Err(reason)));
                    continue;
                }
            };
            for (method, fields) in item.as_object().into_iter().flatten() {
                let method = method.to_lowercase();
                let label = format!("{} {path}", method.to_uppercase());
                if READS.contains(&&*method) {
                    found.push((label, Err("it only reads".to_owned())));
                } else if WRITES.contains(&&*method) {
                    found.push((
                        label,
                        Ok(Operation {
                            specification: self,
                            method,
                            path,
                            item,
                            fields,
                        }),
                    ));
                }
            }
        }
        found
    }

    /// What a value stands for, after any `$ref`s.
    pub fn resolve<'a>(&'a self, mut value: &'a Value) -> Result<&'a Value, String> {
        for _ in 0..MAX_HOPS {
            match value["$ref"].as_str() {
                Some(reference) => value = self.target(reference)?,
                None => return Ok(value),
            }
        }
        Err("its `$ref`s go round in a circle".to_owned())
    }

    pub fn target(&self, reference: &str) -> Result<&Value, String> {
        let pointer = reference.strip_prefix('#').ok_or_else(|| {
            format!("it refers to another file, {reference}; bundle the document into one")
        })?;
        self.root
            .pointer(&percent_decode_str(pointer).decode_utf8_lossy())
            .ok_or_else(|| format!("it refers to {reference}, which is not in the document"))
    }
}
