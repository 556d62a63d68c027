//! The README's walk-throughs, run as they are written against `holdgate dev`, and the list of settings.

use std::fs;

use tempfile::{NamedTempFile, TempDir};
use tokio::process::Command;

use crate::{dev::process::Dev, support::*};

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

/// What the first shell block under a heading prints.
async fn output_of(heading: &str) -> String {
    let readme = fs::read_to_string(format!("{CHECKOUT}/README.md")).unwrap();
    let (_, section) = readme.split_once(&format!("# {heading}\n")).unwrap();
    let (block, _) = section
        .split_once("```sh\n")
        .unwrap()
        .1
        .split_once("```")
        .unwrap();

    let (folder, database) = (TempDir::new().unwrap(), Database::create().await);
    let settings =
        Settings::new(&database).with("HOLDGATE_DATA_DIR", folder.path().to_str().unwrap());
    let dev = Dev::start(&settings).await;
    let exports: Vec<_> = dev
        .printed
        .lines()
        .filter(|line| line.starts_with("export "))
        .collect();
    assert_eq!(exports.len(), 3);

    // Not a pipe, which the background watch would hold open if a later line failed.
    let output = NamedTempFile::new().unwrap();
    let script = format!("exec 2>&1\n{}\n{block}\nwait", exports.join("\n"));
    let mut shell = Command::new("sh");
    shell
        .args(["-ec", &script])
        .current_dir(CHECKOUT)
        .kill_on_drop(true);
    let status = in_time(heading, shell.stdout(output.reopen().unwrap()).status()).await;
    dev.stop().await;
    let text = fs::read_to_string(output).unwrap();
    assert!(status.unwrap().success(), "{text}");
    text
}

#[tokio::test]
async fn the_grpcurl_walk_through_holds_approves_and_executes() {
    // Ahead of the deadlines, because a first build of grpcurl takes minutes.
    installed("grpcurl").await;

    let text = output_of("With grpcurl").await;

    for expected in [
        "agent.action.pending_approval",
        "agent.action.approved",
        "agent.action.executed",
        r#"\"id\":\"campaign_2\""#,
    ] {
        assert!(text.contains(expected), "no {expected} in {text}");
    }
}

#[tokio::test]
async fn the_curl_walk_through_holds_approves_and_executes() {
    let text = output_of("With curl").await;

    for expected in [
        r#""status":"APPROVED""#,
        r#""status":"EXECUTED""#,
        r#""count":500"#,
    ] {
        assert!(text.contains(expected), "no {expected} in {text}");
    }
}

#[tokio::test]
async fn the_settings_page_names_every_setting() {
    let page = fs::read_to_string(format!("{CHECKOUT}/docs/settings.md")).unwrap();
    let settings = Settings::new(&Database::create().await);
    for command in ["serve", "dev"] {
        let help = String::from_utf8(settings.run(&[command, "--help"]).await.stdout).unwrap();
        let variables: Vec<_> = help
            .split("[env: ")
            .skip(1)
            .filter_map(|rest| rest.split(['=', ']']).next())
            .collect();
        assert!(variables.contains(&"HOLDGATE_LISTEN"));
        for variable in variables {
            assert!(
                page.contains(&format!("`{variable}`")),
                "{variable} is not on the page"
            );
        }
    }
}
