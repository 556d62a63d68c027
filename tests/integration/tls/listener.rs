use std::{io, sync::Arc};

use rustls::ClientConfig;
use tempfile::TempDir;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};
use tokio_rustls::{TlsConnector, client::TlsStream};

use super::authority::{Authority, save};
use crate::support::*;

fn with_certificate(app: &App, authority: &Authority) -> (Settings, TempDir) {
    let folder = TempDir::new().unwrap();
    let [chain, key] = authority.sign("localhost").save_in(folder.path());
    let settings = app.server.settings.with("HOLDGATE_TLS_CERT_FILE", &chain);
    (settings.with("HOLDGATE_TLS_KEY_FILE", &key), folder)
}

async fn connect(address: String, config: Arc<ClientConfig>) -> io::Result<TlsStream<TcpStream>> {
    let wanted = config.alpn_protocols[0].clone();
    let socket = TcpStream::connect(address).await?;
    let name = "localhost".try_into().unwrap();
    let stream = TlsConnector::from(config).connect(name, socket).await?;
    assert_eq!(stream.get_ref().1.alpn_protocol(), Some(&wanted[..]));
    Ok(stream)
}

async fn over_tls(caller: &Client, server: &Server, config: Arc<ClientConfig>) -> Client {
    let stream = connect(server.address.clone(), config).await;
    caller.over(stream.unwrap()).await
}

async fn answers(server: &Server, config: Arc<ClientConfig>) -> bool {
    let exchange = async {
        let mut stream = connect(server.address.clone(), config).await?;
        let request = b"GET /healthz HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n";
        stream.write_all(request).await?;
        let mut answer = String::new();
        stream.read_to_string(&mut answer).await?;
        io::Result::Ok(answer)
    };
    let answer = in_time("an answer", exchange).await;
    answer.is_ok_and(|answer| answer.starts_with("HTTP/1.1 200"))
}

#[tokio::test]
async fn both_protocols_are_served_and_only_a_good_new_certificate_takes_over() {
    let app = App::start().await;
    let (old, new) = (Authority::new(), Authority::new());
    let (settings, folder) = with_certificate(&app, &old);
    let server = Server::start(settings).await;
    let folder = folder.path();

    let agent = over_tls(&app.agent, &server, old.client("h2", None)).await;
    let id = agent.hold("refund").await;
    let plain = server.serving(&app.agent).call(get(&id)).await;
    assert!(plain.is_err(), "it also spoke plain text");

    let kept_despite = async |complaint: &str| {
        eventually(complaint, async || server.log().contains(complaint)).await;
        assert!(answers(&server, old.client("http/1.1", None)).await);
    };
    save(folder, "server.crt", "-----BEGIN CERTIFICATE-----\nMIIB");
    kept_despite("must hold certificates").await;
    save(
        folder,
        "server.crt",
        &new.sign("localhost").certificate.pem(),
    );
    kept_despite("does not fit").await;
    new.sign_until("localhost", 2001).save_in(folder);
    kept_despite("has expired").await;

    new.sign("localhost").save_in(folder);
    let renewed = async || answers(&server, new.client("http/1.1", None)).await;
    eventually("the new certificate is served", renewed).await;
    assert!(!answers(&server, old.client("http/1.1", None)).await);
    assert_eq!(agent.get(&id).await.approval_id, id);
}

#[tokio::test]
async fn a_client_ca_shuts_out_clients_without_its_certificate() {
    let app = App::start().await;
    let (ours, clients) = (Authority::new(), Authority::new());
    let (settings, folder) = with_certificate(&app, &ours);
    let as_saved_on_windows = format!("\u{feff}{}", clients.pem().replace('\n', "\r\n"));
    let ca = save(folder.path(), "clients.crt", &as_saved_on_windows);
    let server = Server::start(settings.with("HOLDGATE_TLS_CLIENT_CA_FILE", &ca)).await;
    let (known, stranger) = (clients.sign("agent"), ours.sign("agent"));

    assert!(!answers(&server, ours.client("http/1.1", None)).await);
    assert!(!answers(&server, ours.client("http/1.1", Some(&stranger))).await);
    let agent = over_tls(&app.agent, &server, ours.client("h2", Some(&known))).await;
    agent.hold("refund").await;
    let without_token = agent.with_token("");
    let refusal = without_token.refused(submit("refund", "{}"), ErrorReason::Unauthenticated);
    refusal.await;
}

#[tokio::test]
async fn unusable_files_stop_the_start_and_name_their_setting() {
    let app = App::start().await;
    let (settings, folder) = with_certificate(&app, &Authority::new());
    let junk = save(folder.path(), "junk", "not PEM");
    for name in [
        "HOLDGATE_TLS_CERT_FILE",
        "HOLDGATE_TLS_KEY_FILE",
        "HOLDGATE_TLS_CLIENT_CA_FILE",
        "HOLDGATE_OUTBOUND_CA_FILE",
    ] {
        for file in [&junk, &format!("{junk}.missing")] {
            let error = settings.with(name, file).refusal(&["serve"]).await;
            assert!(error.contains(name), "{error}");
        }
    }
    let half = settings.with("HOLDGATE_TLS_KEY_FILE", "");
    assert!(half.refusal(&["serve"]).await.contains("needs both"));
}
