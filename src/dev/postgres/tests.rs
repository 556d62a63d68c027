use std::{
    os::unix::fs::PermissionsExt,
    sync::{Arc, Mutex},
};

use axum::http::{HeaderMap, Uri};
use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha512};
use sqlx::{Connection, PgConnection};

use super::{download::Package, *};

#[tokio::test]
async fn a_cluster_in_an_awkward_folder_keeps_its_data_and_port_and_wants_its_password() {
    let home = tempfile::tempdir().unwrap();
    fs::set_permissions(home.path(), fs::Permissions::from_mode(0o700)).unwrap();
    let folder = home.path().join("it's \"a\" $long päth ".repeat(8));

    let cluster = Cluster::start(&folder, &[("work_mem", "5MB")])
        .await
        .unwrap();
    let url = cluster.url();
    let mut connection = PgConnection::connect(&url).await.unwrap();
    let create = "CREATE TABLE kept AS
        SELECT current_setting('work_mem') || ' ' || current_setting('server_encoding')";
    sqlx::query(create).execute(&mut connection).await.unwrap();
    let guess = url.replace(&cluster.access.password, "guess");
    let refusal = PgConnection::connect(&guess).await.unwrap_err();
    assert!(refusal.to_string().contains("password"), "{refusal}");
    let second = Cluster::start(&folder, &[]).await.err().unwrap();
    assert!(second.to_string().contains("is using"), "{second}");
    cluster.stop().await;
    assert!(!folder.join("data/postmaster.pid").exists());

    let cluster = Cluster::start(&folder, &[]).await.unwrap();
    assert_eq!(cluster.url(), url);
    let mut connection = PgConnection::connect(&url).await.unwrap();
    let kept = sqlx::query_scalar::<_, String>("TABLE kept").fetch_one(&mut connection);
    assert_eq!(kept.await.unwrap(), "5MB UTF8");
    let port = cluster.access.port;
    cluster.stop().await;

    let _taken = TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let cluster = Cluster::start(&folder, &[]).await.unwrap();
    assert_ne!(cluster.access.port, port);
    cluster.stop().await;

    let error = Cluster::start(&folder, &[("work_mem", "lots")])
        .await
        .err()
        .unwrap();
    assert!(error.to_string().contains("work_mem"), "{error}");
    fs::write(folder.join("data/PG_VERSION"), "99\n").unwrap();
    let error = Cluster::start(&folder, &[]).await.err().unwrap();
    assert!(error.to_string().contains("Postgres 99"), "{error}");
}

#[tokio::test]
async fn an_interrupted_conda_installation_is_made_again_and_a_whole_one_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let (cache, micromamba) = (folder.path().join("a cache"), folder.path().join("mamba"));
    // Written by a child, since a file that this process has open for writing cannot be run.
    let script = r#"#!/bin/sh
        echo "$@" >>"$0.calls"
        mkdir "$5" "$5/bin" || exit
        test -e "$0.online" || { echo "no network" >&2; exit 1; }"#;
    let written = std::process::Command::new("sh")
        .args(["-c", r#"printf '%s\n' "$1" >"$0" && chmod +x "$0""#])
        .arg(&micromamba)
        .arg(script)
        .status();
    assert!(written.unwrap().success());
    let install = || conda::install_into(&cache, &micromamba);

    let error = install().await.unwrap_err();
    assert!(error.to_string().contains("no network"), "{error}");
    assert_eq!(conda::cached(&cache), None);

    fs::write(micromamba.with_extension("online"), "").unwrap();
    let (first, second) = tokio::join!(install(), install());
    let bin = conda::cached(&cache).unwrap();
    assert!(bin.is_dir());
    assert_eq!([first.unwrap(), second.unwrap()], [bin.clone(), bin]);
    let calls = fs::read_to_string(micromamba.with_extension("calls")).unwrap();
    let wanted = format!("--channel conda-forge postgresql={}.", download::MAJOR);
    assert_eq!(calls.matches(&wanted).count(), 2, "{calls}");
}

fn small_package() -> Vec<u8> {
    let links = r#"[{"source": "native/lib/libpq.so.5.17", "target": "native/lib/libpq.so.5"}]"#;
    let mut archive = tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), <_>::default()));
    for (path, content) in [
        ("package/native/bin/postgres", "server"),
        ("package/native/lib/libpq.so.5.17", "library"),
        ("package/native/pg-symlinks.json", links),
    ] {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        header.set_mode(0o755);
        archive
            .append_data(&mut header, path, content.as_bytes())
            .unwrap();
    }
    archive.into_inner().unwrap().finish().unwrap()
}

#[tokio::test]
async fn a_download_comes_once_from_the_users_registry_and_only_with_the_right_checksum() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    let requests = Arc::new(Mutex::new(Vec::new()));
    let seen = requests.clone();
    let registry = axum::Router::new().fallback(async move |uri: Uri, headers: HeaderMap| {
        seen.lock()
            .unwrap()
            .push((uri, headers["authorization"].clone()));
        small_package()
    });
    tokio::spawn(axum::serve(listener, registry).into_future());
    let mut npm = npm::Config::from_environment([("TOKEN".into(), "sesame".into())]);
    npm.add_npmrc(&format!(
        "registry = http://{address}/npm/ ; ours\r\n//{address}/npm/:_authToken=${{TOKEN}}\r\n"
    ));
    let cache = tempfile::tempdir().unwrap();
    let install = async |sha512: &str| {
        let name = "any-cpu";
        download::install_into(cache.path(), &Package { name, sha512 }, &npm).await
    };

    let error = install("another").await.unwrap_err();
    assert!(error.to_string().contains("checksum"), "{error}");
    assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 0);

    let checksum = BASE64_STANDARD.encode(Sha512::digest(small_package()));
    let bin = install(&checksum).await.unwrap();
    assert_eq!(fs::read(bin.join("postgres")).unwrap(), b"server");
    assert_eq!(fs::read(bin.join("../lib/libpq.so.5")).unwrap(), b"library");
    assert_eq!(install(&checksum).await.unwrap(), bin);

    let requests = requests.lock().unwrap();
    assert_eq!(requests.len(), 2);
    let (uri, authorization) = &requests[1];
    assert!(
        uri.path()
            .starts_with("/npm/@embedded-postgres/any-cpu/-/any-cpu-17.")
    );
    assert_eq!(authorization, "Bearer sesame");
}

#[test]
fn npm_settings_rank_as_in_npm_and_credentials_stay_with_their_host() {
    let request = |variable: &str, files: &[&str]| {
        let mut npm = npm::Config::from_environment([(variable.into(), "http://env.test".into())]);
        files.iter().for_each(|text| npm.add_npmrc(text));
        npm.get("@scope", "file").unwrap().build().unwrap()
    };
    let host = |variable, files: &[&str]| request(variable, files).url().authority().to_owned();
    let user = "registry='http://user.test'\n//user.test/:username=me\n//user.test/:_password=cHc=";

    assert_eq!(
        host("OTHER", &["# registry=http://no.test"]),
        "registry.npmjs.org"
    );
    assert_eq!(
        host("OTHER", &["registry=http://project.test", user]),
        "project.test"
    );
    assert_eq!(host("NPM_CONFIG_REGISTRY", &[user]), "env.test");
    assert_eq!(
        host(
            "npm_config_registry",
            &["@scope:registry=http://scope.test"]
        ),
        "scope.test"
    );
    assert_eq!(
        request("OTHER", &[user]).headers()["authorization"],
        "Basic bWU6cHc="
    );
    assert!(request("NPM_CONFIG_REGISTRY", &[user]).headers().is_empty());
}
