//! Accepts connections, and sends each request to gRPC or to plain HTTP by its content type.

use std::{net::SocketAddr, time::Duration};

use axum::{Router, extract::ConnectInfo};
use http::{Request, header::CONTENT_TYPE};
use hyper::body::Incoming;
use hyper_util::{
    rt::{TokioExecutor, TokioIo, TokioTimer},
    server::conn::auto::Builder,
};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpListener, TcpStream},
};
use tokio_util::{sync::CancellationToken, task::TaskTracker};
use tower::ServiceExt;

use super::tls::Tls;

/// Finds clients that vanished, and keeps middleboxes from dropping a quiet connection.
const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(30);
const STREAMS_PER_CONNECTION: u32 = 16_384;
/// A graceful close would otherwise wait for ever on a client that does not read.
const CLOSE_DEADLINE: Duration = Duration::from_secs(3);
const HANDSHAKE_DEADLINE: Duration = Duration::from_secs(20);
const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Listener {
    tls: Option<Tls>,
    grpc: Router,
    http: Router,
    stopping: CancellationToken,
    connections: TaskTracker,
}

impl Listener {
    pub fn start(
        socket: TcpListener,
        tls: Option<Tls>,
        grpc: Router,
        http: Router,
        stopping: CancellationToken,
    ) -> Self {
        let listener = Self {
            tls,
            // Without state given, axum would rebuild each route for every request.
            grpc: grpc.with_state(()),
            http: http.with_state(()),
            stopping,
            connections: TaskTracker::new(),
        };
        tokio::spawn(listener.clone().accept(socket));
        listener
    }

    pub async fn close(self) {
        self.connections.close();
        let _ = tokio::time::timeout(CLOSE_DEADLINE, self.connections.wait()).await;
    }

    async fn accept(self, socket: TcpListener) {
        while let Some(accepted) = self.stopping.run_until_cancelled(socket.accept()).await {
            match accepted {
                Ok((stream, peer)) => {
                    drop(self.connections.spawn(self.clone().serve(stream, peer)))
                }
                Err(error) => {
                    tracing::warn!(%error, "cannot accept a connection");
                    tokio::time::sleep(ACCEPT_RETRY_DELAY).await;
                }
            }
        }
    }

    async fn serve(self, stream: TcpStream, peer: SocketAddr) {
        let _ = stream.set_nodelay(true);
        let Some(tls) = &self.tls else {
            return self.speak_http(stream, peer).await;
        };
        match tokio::time::timeout(HANDSHAKE_DEADLINE, tls.acceptor().accept(stream)).await {
            Ok(Ok(stream)) => self.speak_http(stream, peer).await,
            Ok(Err(error)) => tracing::debug!(%peer, %error, "a TLS handshake failed"),
            Err(_) => {}
        }
    }

    async fn speak_http(
        self,
        stream: impl AsyncRead + AsyncWrite + Unpin + 'static,
        peer: SocketAddr,
    ) {
        let route = hyper::service::service_fn(|mut request: Request<Incoming>| {
            request.extensions_mut().insert(ConnectInfo(peer));
            let content_type = request.headers().get(CONTENT_TYPE);
            let is_grpc =
                content_type.is_some_and(|value| value.as_bytes().starts_with(b"application/grpc"));
            if is_grpc { &self.grpc } else { &self.http }
                .clone()
                .oneshot(request)
        });
        let mut builder = Builder::new(TokioExecutor::new());
        builder.http1().timer(TokioTimer::new());
        builder
            .http2()
            .timer(TokioTimer::new())
            .keep_alive_interval(KEEPALIVE_INTERVAL)
            .max_concurrent_streams(STREAMS_PER_CONNECTION);

        let mut connection = std::pin::pin!(builder.serve_connection(TokioIo::new(stream), route));
        if self
            .stopping
            .run_until_cancelled(connection.as_mut())
            .await
            .is_none()
        {
            connection.as_mut().graceful_shutdown();
            let _ = connection.await;
        }
    }
}
