//! The source keeps the shape that `docs/architecture.md` describes.

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde_json::Value;
use sqlx::{AssertSqlSafe, Executor, SqlSafeStr};

use crate::support::*;

const MOST_FILES_IN_A_FOLDER: usize = 20;

/// From the top. A floor imports only from those below it, and never from its neighbours.
const FLOORS: [&[&str]; 10] = [
    &["cli"],
    &["dev"],
    &["server"],
    &["grpc", "rest", "mcp", "dashboard"],
    &["view"],
    &["tasks"],
    &["service"],
    &["store", "outbound"],
    &["admission"],
    &["domain"],
];

fn root(folder: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let files = paths.flat_map(|path| match path.is_dir() {
        true => files_under(&path),
        false => vec![path],
    });
    files.collect()
}

/// The first step of each path that begins with `crate::`.
fn imported_modules(source: &str) -> Vec<&str> {
    let mut modules = Vec::new();
    for path in source.split("crate::").skip(1) {
        let mut starts = vec![path];
        let mut depth = 0;
        for (at, c) in path.char_indices().take_while(|_| path.starts_with('{')) {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (0, _) => break,
                (1, '{' | ',') => starts.push(path[at + 1..].trim_start()),
                _ => {}
            }
        }
        let names = starts
            .into_iter()
            .map(|it| it.split(|c: char| !c.is_alphabetic()));
        modules.extend(names.filter_map(|mut words| words.next()));
    }
    modules
}

#[test]
fn imports_run_down_the_floors() {
    assert_eq!(
        imported_modules("use crate::{a::{b, c}, d};\ncrate::e::f"),
        ["", "a", "d", "e"]
    );
    for (level, &floor) in FLOORS.iter().enumerate() {
        for module in floor {
            let barred = FLOORS[..=level].concat();
            for file in files_under(&root("src").join(module)) {
                let source = fs::read_to_string(&file).unwrap();
                for imported in imported_modules(&source) {
                    let is_allowed = imported == *module || !barred.contains(&imported);
                    assert!(is_allowed, "{} imports {imported}", file.display());
                }
            }
        }
    }
}

#[test]
fn no_folder_is_crowded() {
    let files = [root("src"), root("tests/integration")].map(|it| files_under(&it));
    let folders = Vec::from_iter(files.iter().flatten().filter_map(|it| it.parent()));
    for folder in &folders {
        let count = folders.iter().filter(|other| *other == folder).count();
        assert!(
            count <= MOST_FILES_IN_A_FOLDER,
            "{} has {count} files",
            folder.display()
        );
    }
}

/// A query that has no record fails the build. This finds a record that a migration has outdated.
#[tokio::test]
async fn the_records_of_checked_queries_are_true_of_the_schema() {
    let app = App::start().await;
    let records = files_under(&root(".sqlx"));
    assert!(!records.is_empty());
    for file in records {
        let record: Value = serde_json::from_slice(&fs::read(file).unwrap()).unwrap();
        let (query, recorded) = (record["query"].as_str().unwrap(), &record["describe"]);
        let stale = format!("run scripts/queries, for: {query}");
        let described = app.db.pool.describe(AssertSqlSafe(query).into_sql_str());
        let actual = serde_json::to_value(described.await.expect(&stale)).unwrap();

        assert_eq!(recorded["parameters"], actual["parameters"], "{stale}");
        assert_eq!(recorded["columns"], actual["columns"], "{stale}");
        for (at, column) in actual["columns"].as_array().unwrap().iter().enumerate() {
            // Past an outer join, sqlx guesses from the plan. There the query says which it is.
            if !column["name"].as_str().unwrap().contains(['!', '?']) {
                assert_eq!(recorded["nullable"][at], actual["nullable"][at], "{stale}");
            }
        }
    }
}
