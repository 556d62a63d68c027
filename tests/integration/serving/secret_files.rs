//! The master key and the database's URL, read from files.

use std::fs;

use crate::support::*;

const KEY: &str = "c2VjcmV0LWZpbGVzLXRlc3Qta2V5LW9mLTMyLWJ5dGU=";

fn utf16(text: &str) -> Vec<u8> {
    let marked = format!("\u{feff}{text}\r\n");
    marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[tokio::test]
async fn secrets_are_read_as_shells_and_editors_save_them() {
    let mut app = App::start_with(&[("HOLDGATE_MASTER_KEY", KEY)]).await;
    let id = app.agent.hold("refund").await;
    let folder = tempfile::tempdir().unwrap();
    let savers: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("{text}\n").into(),
        |text| format!("\u{feff}{text}\r\n\r\n").into(),
        |text| format!("\"{text}\" \r\n").into(),
        utf16,
    ];
    for saved in savers {
        for (name, value) in [
            ("HOLDGATE_MASTER_KEY", KEY),
            ("DATABASE_URL", app.db.url.as_str()),
        ] {
            let file = folder.path().join(name);
            fs::write(&file, saved(value)).unwrap();
            let blank = app.server.settings.with(name, "");
            app.server.settings = blank.with(&format!("{name}_FILE"), file.to_str().unwrap());
        }
        app.server.restart().await;
        assert_eq!(app.agent.get(&id).await.approval_id, id);
    }
    app.another_tenant("by-file").await;
}

#[tokio::test]
async fn a_bad_secret_file_is_named_by_its_setting_and_never_quoted() {
    let db = Database::create().await;
    let empty = tempfile::NamedTempFile::new().unwrap();
    let empty = empty.path().to_str().unwrap();
    for name in ["HOLDGATE_MASTER_KEY", "DATABASE_URL"] {
        let (both, by_file) = (Settings::new(&db), format!("{name}_FILE"));
        for (settings, cause) in [
            (both.with(&by_file, empty), "both set"),
            (both.without(name).with(&by_file, empty), "is empty"),
            (both.without(name).with(&by_file, KEY), "cannot read"),
        ] {
            let error = settings.refusal(&["serve"]).await;
            assert!(error.contains(&by_file) && error.contains(cause), "{error}");
            assert!(!error.contains(KEY), "{error}");
        }
    }
}
