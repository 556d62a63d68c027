use std::{fs, os::unix::fs::PermissionsExt};

use super::shell::Shell;
use crate::{support::*, tls::authority::Authority};

#[tokio::test]
async fn a_session_is_private_to_its_user_and_target_until_logout() {
    let app = App::start().await;
    let shell = Shell::new(&app.server, "");
    let login = format!("login --email {OWNER_EMAIL} --json");
    shell.fails("list", 3, "holdgate login").await;
    shell.fails(&login, 1, "no password").await;
    shell.fails("login --password x", 2, "--password").await;
    shell.piped("wrong password\n", &login).await.with_code(3);

    let password = format!("{}\r\n", app.tenant.owner_password);
    let signed_in = shell.piped(&password, &login).await.with_code(0);

    assert!(!signed_in.out.contains("vf_st_"));
    let mut files = fs::read_dir(shell.home().join("holdgate/sessions")).unwrap();
    let file = files.next().unwrap().unwrap().path();
    assert_eq!(
        fs::metadata(&file).unwrap().permissions().mode() & 0o777,
        0o600
    );
    shell.ok("list").await;
    let replica = app.replica().await;
    shell
        .fails(
            &format!("--target {} list", replica.address),
            3,
            "not signed in",
        )
        .await;
    shell
        .fails(
            &format!("list --api-key {}", app.agent.token),
            3,
            "not your session",
        )
        .await;

    let session = app.server.client(fs::read_to_string(&file).unwrap().trim());
    shell.ok("logout").await;
    assert!(!file.exists());
    promptly("the session ends", async || {
        session.call(ListRequest::default()).await.is_err()
    })
    .await;
    shell.ok("logout").await;
}

#[tokio::test]
async fn a_private_ca_and_a_client_certificate_reach_a_server_that_demands_them() {
    let app = App::start().await;
    let (authority, folder) = (Authority::new(), tempfile::tempdir().unwrap());
    let [chain, key] = authority.sign("127.0.0.1").save_in(folder.path());
    let ca = crate::tls::authority::save(folder.path(), "ca.pem", &authority.pem());
    let settings = app
        .server
        .settings
        .with("HOLDGATE_TLS_CERT_FILE", &chain)
        .with("HOLDGATE_TLS_KEY_FILE", &key);
    let mut server = Server::start(settings.with("HOLDGATE_TLS_CLIENT_CA_FILE", &ca)).await;
    let shell = Shell::new(&server, &app.secret.token);
    let identity = format!("--client-cert {chain} --client-key {key}");

    shell.ok(&format!("list --ca-cert {ca} {identity}")).await;

    shell
        .fails(&format!("list --ca-cert {ca}"), 6, "--client-cert")
        .await;
    shell
        .fails(&format!("list {identity}"), 6, "UnknownIssuer")
        .await;
    shell.fails("list", 6, "https://").await;
    shell
        .fails(&format!("list --ca-cert {key}"), 1, "holds no certificate")
        .await;
    server.kill().await;
    shell.fails("submit refund {}", 6, "no answer from").await;
}

#[tokio::test]
async fn help_and_completions_cover_the_commands_and_hide_the_key() {
    let app = App::start().await;
    let shell = Shell::secret(&app);
    for name in ["bash", "zsh", "fish"] {
        assert!(
            shell
                .ok(&format!("completions {name}"))
                .await
                .contains("unreconciled")
        );
    }
    let help = shell.ok("policy set --help").await;
    assert!(help.contains("--api-key") && !help.contains(&app.secret.token));
    assert!(!shell.ok("tenant create --help").await.contains("--api-key"));
}
