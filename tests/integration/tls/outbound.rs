use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::TlsAcceptor;

use super::authority::{Authority, Identity, save};
use crate::support::*;

/// The URL of a TLS front for the mock.
async fn front(backend: &MockBackend, identity: Identity) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("https://{}", listener.local_addr().unwrap());
    let (acceptor, behind) = (TlsAcceptor::from(identity.server()), backend.address);
    tokio::spawn(async move {
        while let Ok((socket, _)) = listener.accept().await {
            let handshake = acceptor.accept(socket);
            tokio::spawn(async move {
                let mut outer = handshake.await?;
                let mut inner = TcpStream::connect(behind).await?;
                tokio::io::copy_bidirectional(&mut outer, &mut inner).await
            });
        }
    });
    url
}

#[tokio::test]
async fn only_the_named_private_ca_is_trusted_and_only_for_the_right_host() {
    let (private, folder) = (Authority::new(), tempfile::tempdir().unwrap());
    let bundle = Authority::new().pem().trim_end().to_owned() + "\u{feff}" + &private.pem();
    let bundle = save(folder.path(), "cas.crt", &bundle);
    let app = App::start_with(&[("HOLDGATE_OUTBOUND_CA_FILE", &bundle)]).await;

    for (name, identity, trusted) in [
        ("private", private.sign("127.0.0.1"), true),
        ("misnamed", private.sign("localhost"), false),
        ("unknown", Authority::new().sign("127.0.0.1"), false),
    ] {
        let url = front(&app.backend, identity).await;
        app.add_route(http_backend(name, &url, &[])).await;
        let id = app.approved(name).await;
        if trusted {
            let entry = app.agent.outcome(&id).await;
            assert_eq!(entry.status(), ApprovalStatus::Executed);
        } else {
            eventually("the certificate is refused", async || {
                let execution = app.agent.get(&id).await.execution;
                execution.is_some_and(|it| it.last_error.contains("certificate"))
            })
            .await;
        }
        assert_eq!(app.backend.calls_for(&id).len(), usize::from(trusted));
    }

    let url = front(&app.backend, private.sign("127.0.0.1")).await;
    app.secret
        .ok(new_webhook(&format!("{url}/hook"), &[]))
        .await;
    app.agent.hold("refund").await;
    let heard = async || {
        app.backend
            .calls()
            .iter()
            .any(|call| call.target == "/hook")
    };
    eventually("the webhook is called", heard).await;
}
