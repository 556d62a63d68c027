//! A loopback backend that accepts every write, and says when each one arrived.

use std::{io, net::Ipv4Addr, rc::Rc, time::Instant};

use bytes::Bytes;
use http::{Request, Response};
use http_body_util::{BodyExt, Full};
use hyper::{body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::rt::TokioIo;
use tokio::{net::TcpListener, task::spawn_local};

/// Returns its URL. `called` is given the entry's id.
pub async fn start(called: impl Fn(&str, Instant) + 'static) -> io::Result<String> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
    let url = format!("http://{}", listener.local_addr()?);
    let called = Rc::new(called);
    let answer = service_fn(move |request: Request<Incoming>| {
        let called = called.clone();
        async move {
            let (head, body) = request.into_parts();
            body.collect().await?;
            if let Some(id) = head
                .headers
                .get("idempotency-key")
                .and_then(|id| id.to_str().ok())
            {
                called(id, Instant::now());
            }
            Ok::<_, hyper::Error>(Response::new(Full::new(Bytes::from_static(b"{}"))))
        }
    });
    spawn_local(async move {
        while let Ok((socket, _)) = listener.accept().await {
            let _ = socket.set_nodelay(true);
            spawn_local(
                http1::Builder::new().serve_connection(TokioIo::new(socket), answer.clone()),
            );
        }
    });
    Ok(url)
}
