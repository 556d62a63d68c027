use std::{
    fs::{self, Permissions},
    os::unix::fs::{MetadataExt, PermissionsExt, chown},
};

use holdgate::Cluster;
use sqlx::{Connection, PgConnection};

use super::authority::{Authority, save};
use crate::support::*;

#[tokio::test]
async fn verify_full_checks_the_issuer_and_the_host_of_a_real_postgres() {
    let (authority, folder) = (Authority::new(), tempfile::tempdir().unwrap());
    let (home, data) = (folder.path().join("pg"), folder.path().join("pg/data"));
    let cluster = Cluster::start(&home, &[("fsync", "off")]).await.unwrap();
    let ours = save(folder.path(), "ours.crt", &authority.pem());
    let other = save(folder.path(), "other.crt", &Authority::new().pem());
    let unused = Database::create().await;
    let settings = |host: &str, mode: &str, root: &str| {
        let url = cluster.url().replace("127.0.0.1", host);
        let url = format!("{url}?sslmode={mode}&sslrootcert={root}");
        Settings::new(&unused).with("DATABASE_URL", &url)
    };
    let verified = settings("localhost", "verify-full", &ours);
    let error = verified.refusal(&["migrate"]).await;
    assert!(error.contains("does not support TLS"), "{error}");

    let owner = fs::metadata(&data).unwrap().uid();
    for file in authority.sign("localhost").save_in(&data) {
        fs::set_permissions(&file, Permissions::from_mode(0o600)).unwrap();
        chown(&file, Some(owner), None).unwrap();
    }
    let plain = format!("{}?sslmode=disable", cluster.url());
    let mut admin = PgConnection::connect(&plain).await.unwrap();
    for statement in ["ALTER SYSTEM SET ssl = on", "SELECT pg_reload_conf()"] {
        sqlx::raw_sql(statement).execute(&mut admin).await.unwrap();
    }
    let migrates = async || verified.run(&["migrate"]).await.status.success();
    eventually("Postgres speaks TLS", migrates).await;

    for (host, mode, root) in [
        ("localhost", "verify-full", &other),
        ("127.0.0.1", "verify-full", &ours),
        ("localhost", "require", &other),
    ] {
        let error = settings(host, mode, root).refusal(&["migrate"]).await;
        assert!(error.contains("certificate"), "{host} {mode}: {error}");
    }
    let any_host = settings("127.0.0.1", "require", &ours);
    let output = any_host.run(&["migrate"]).await;
    assert!(output.status.success(), "{output:?}");

    let app = App::start_on(unused, verified).await;
    assert!(app.agent.outcome(&app.approved("refund").await).await.done);
    let encrypted = "SELECT bool_and(ssl) FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) \
                     WHERE application_name = 'holdgate' AND ssl IS NOT NULL";
    let encrypted = sqlx::query_scalar::<_, bool>(encrypted).fetch_one(&mut admin);
    assert!(encrypted.await.unwrap());
}
