use std::{
    fs::{self, Permissions},
    os::unix::fs::{MetadataExt, PermissionsExt, chown},
};

use holdgate::Cluster;
use sqlx::{Connection, PgConnection};
use tokio::process::Command;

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

#[tokio::test]
async fn a_url_that_asks_for_tls_never_gets_plain_text() {
    let db = Database::create().await;
    let with =
        |query: &str| Settings::new(&db).with("DATABASE_URL", &format!("{}?{query}", db.url));

    for (settings, cause) in [
        (with("sslrootcert=system"), "does not support TLS"),
        (with("ssl=true"), "does not support TLS"),
        (with("").with("PGREQUIRESSL", "1"), "does not support TLS"),
        (with("channel_binding=require"), "channel_binding"),
        (with("sslMode=require"), "sslMode"),
        (with("").with("PGSSLMODE", "requre"), "PGSSLMODE"),
    ] {
        let error = settings.refusal(&["migrate"]).await;
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(db.count("pg_tables WHERE tablename = 'approvals'").await, 0);

    let output = with("pgbouncer=true").run(&["migrate"]).await;
    let warning = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && warning.contains("pgbouncer"),
        "{output:?}"
    );
}

#[tokio::test]
async fn a_socket_needs_no_tls_in_either_form_of_url() {
    let sockets = tempfile::tempdir().unwrap();
    fs::set_permissions(&sockets, Permissions::from_mode(0o777)).unwrap();
    let (folder, path) = (
        tempfile::tempdir().unwrap(),
        sockets.path().to_str().unwrap(),
    );
    let cluster = Cluster::start(
        folder.path(),
        &[("fsync", "off"), ("unix_socket_directories", path)],
    )
    .await
    .unwrap();
    let db = Database::at(cluster.url().parse().unwrap());

    for url in [
        cluster
            .url()
            .replace("127.0.0.1", &path.replace('/', "%2F")),
        format!("{}?host={path}", cluster.url().replace("127.0.0.1", "")),
    ] {
        let settings = Settings::new(&db).with("DATABASE_URL", &url);
        let output = settings
            .with("PGSSLMODE", "verify-full")
            .run(&["migrate"])
            .await;
        assert!(output.status.success(), "{output:?}");
    }
}

/// The first two recipes are from "Creating Certificates" in Postgres's manual.
#[tokio::test]
async fn a_certificate_that_only_libpq_takes_is_refused_with_its_fault_and_the_cure_works() {
    let manual = include_str!("../../../docs/operations.md");
    let cure = manual
        .lines()
        .skip_while(|line| !line.starts_with("openssl req"));
    let cure = Vec::from_iter(cure.take_while(|&line| line != "```")).join("\n");
    let request = "openssl req -new -nodes -keyout server.key -subj /CN=localhost";
    let self_signed = format!("{request} -x509 -out server.crt; cp server.crt root.crt");
    let signed = format!(
        "openssl req -new -x509 -nodes -keyout root.key -subj /CN=root -out root.crt
         {request} | openssl x509 -req -CA root.crt -CAkey root.key -CAcreateserial -out server.crt"
    );
    let nameless = format!("echo basicConstraints=CA:FALSE >leaf; {signed} -extfile leaf");

    let mut postgres = Postgres::create().await;
    for (recipe, faults) in [
        (self_signed, &["CA:TRUE"][..]),
        // OpenSSL makes version 3 from its own 3.2 on.
        (signed, &["version 1", "no subjectAltName"]),
        (nameless, &["no subjectAltName"]),
        (cure.replace("db.internal", "localhost"), &[]),
    ] {
        postgres.stop(Outage::Shutdown).await;
        let (data, mut shell) = (postgres.data(), Command::new("sh"));
        run_to_success(shell.args(["-ec", &recipe]).current_dir(&data)).await;
        let key = data.join("server.key");
        fs::set_permissions(&key, Permissions::from_mode(0o600)).unwrap();
        chown(&key, Some(fs::metadata(&data).unwrap().uid()), None).unwrap();
        postgres.start(&[("ssl", "on")]).await;

        let url = postgres.url().as_str().replace("127.0.0.1", "localhost");
        let settings = Settings::new(&Database::at(postgres.url()))
            .with("DATABASE_URL", &format!("{url}?sslrootcert=system"))
            .with("SSL_CERT_FILE", data.join("root.crt").to_str().unwrap());
        let output = settings.run(&["migrate"]).await;
        let error = String::from_utf8_lossy(&output.stderr);
        let named = faults.iter().any(|fault| error.contains(fault));
        assert!(
            named || faults.is_empty() && output.status.success(),
            "{recipe}: {error}"
        );
    }
}
