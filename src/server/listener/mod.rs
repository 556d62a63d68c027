//! Accepts connections, and drops those whose client is too slow.

mod arriving;
mod connections;
mod doors;
mod leaving;
mod paced;

use std::{
    convert::Infallible,
    net::SocketAddr,
    pin::pin,
    sync::{Arc, atomic::Ordering::Relaxed},
    time::Duration,
};

use futures_util::FutureExt;
use hyper_util::{
    rt::{TokioExecutor, TokioIo, TokioTimer},
    server::conn::auto::Builder,
};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpListener, TcpSocket, TcpStream},
    time::{sleep, timeout},
};
use tokio_util::{sync::CancellationToken, task::TaskTracker};

pub use self::{connections::room_for_connections, doors::Doors};
use self::{
    connections::{Connection, Connections},
    paced::Paced,
};
use super::tls::Tls;
use crate::{admission::Limit, supervision};

/// A graceful close would otherwise wait for ever on a client that does not read.
const CLOSE_DEADLINE: Duration = Duration::from_secs(3);
const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(100);
const BACKLOG: u32 = 4096;
const HTTP2_PREFACE_BYTES: usize = 24;
/// For an HTTP/1.1 request's head, and for what waits to be sent on one stream.
const BUFFER_BYTES: usize = 64 << 10;
/// Streams beyond a key's own, so that a client meets the key's limit and is told of it.
const SPARE_STREAMS: u32 = 4096;
const LATE_FRAMES: usize = 65_536;

pub struct Options {
    pub tls: Option<Tls>,
    pub max_connections: usize,
    pub streams_per_key: u32,
}

#[derive(Clone)]
pub struct Listener(Arc<Shared>);

struct Shared {
    doors: Arc<Doors>,
    tls: Option<Tls>,
    protocols: Builder<TokioExecutor>,
    connections: Connections,
    tasks: TaskTracker,
    stopping: CancellationToken,
}

/// The standard library's backlog of 128 would make a burst of connections wait for retransmits.
pub fn bind(address: SocketAddr) -> std::io::Result<TcpListener> {
    let socket = match address {
        SocketAddr::V4(_) => TcpSocket::new_v4()?,
        SocketAddr::V6(_) => TcpSocket::new_v6()?,
    };
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

impl Listener {
    pub fn start(
        socket: TcpListener,
        doors: Doors,
        options: Options,
        stopping: CancellationToken,
    ) -> Self {
        let listener = Self(Arc::new(Shared {
            protocols: protocols(doors.patience, options.streams_per_key),
            doors: Arc::new(doors),
            tls: options.tls,
            connections: Connections::new(options.max_connections),
            tasks: TaskTracker::new(),
            stopping,
        }));
        let (shared, socket) = (listener.0.clone(), Arc::new(socket));
        supervision::spawn("listener", move || shared.clone().accept(socket.clone()));
        listener
    }

    pub async fn close(self) {
        self.0.tasks.close();
        let _ = timeout(CLOSE_DEADLINE, self.0.tasks.wait()).await;
    }
}

fn protocols(patience: Duration, streams_per_key: u32) -> Builder<TokioExecutor> {
    let mut builder = Builder::new(TokioExecutor::new());
    builder
        .http1()
        .timer(TokioTimer::new())
        .header_read_timeout(patience)
        // An answer that was copied to a buffer would count as taken by the client.
        .writev(true)
        .max_buf_size(BUFFER_BYTES);
    builder
        .http2()
        .timer(TokioTimer::new())
        // Pings find clients that vanished, and those stuck in the middle of a frame.
        .keep_alive_interval(patience * 3 / 2)
        .keep_alive_timeout(patience)
        .max_send_buf_size(BUFFER_BYTES)
        // Under load, many calls reach their deadline before we have seen them.
        .max_pending_accept_reset_streams(SPARE_STREAMS as usize)
        // A frame that was on its way to a refused stream counts as an error.
        .max_local_error_reset_streams(LATE_FRAMES)
        .max_concurrent_streams(streams_per_key.saturating_add(SPARE_STREAMS));
    builder
}

impl Shared {
    async fn accept(self: Arc<Self>, socket: Arc<TcpListener>) {
        while let Some(accepted) = self.stopping.run_until_cancelled(socket.accept()).await {
            match accepted {
                Ok((stream, peer)) => {
                    let Some(place) = self.connections.admit(peer) else {
                        continue;
                    };
                    let listener = self.clone();
                    self.tasks.spawn(async move {
                        let serving = listener.serve(stream, &place.connection);
                        place.connection.evicted.run_until_cancelled(serving).await;
                        drop(place);
                    });
                }
                Err(error) => {
                    tracing::warn!(%error, "cannot accept a connection");
                    sleep(ACCEPT_RETRY_DELAY).await;
                }
            }
        }
    }

    async fn serve(&self, stream: TcpStream, connection: &Arc<Connection>) {
        let _ = stream.set_nodelay(true);
        let Some(tls) = &self.tls else {
            return self.speak_http(stream, connection).await;
        };
        // Boxed, or every plain connection would carry the size of a TLS session.
        Box::pin(async {
            let handshake = timeout(self.doors.patience, tls.acceptor().accept(stream));
            match self.stopping.run_until_cancelled(handshake).await {
                Some(Ok(Ok(stream))) => self.speak_http(stream, connection).await,
                Some(Ok(Err(error))) => {
                    tracing::debug!(peer = %connection.peer, %error, "a TLS handshake failed");
                }
                Some(Err(_)) => dropped(connection, "did not finish the TLS handshake"),
                None => {}
            }
        })
        .await
    }

    async fn speak_http<S>(&self, stream: S, connection: &Arc<Connection>)
    where
        S: AsyncRead + AsyncWrite + Unpin + 'static,
    {
        let stream = Paced::new(stream);
        let received = stream.received.clone();
        let (doors, shared) = (self.doors.clone(), connection.clone());
        let answer = hyper::service::service_fn(move |request| {
            // Counted here and not in the future, so that it is never evicted with a call accepted.
            let answer = doors.clone().answer(shared.occupy(), request);
            answer.map(Ok::<_, Infallible>)
        });
        // hyper's own timers start only once it knows which protocol is spoken.
        let mute = async {
            sleep(self.doors.patience).await;
            if received.load(Relaxed) >= HTTP2_PREFACE_BYTES || connection.was_used() {
                std::future::pending().await
            }
        };

        let mut serving = pin!(
            self.protocols
                .serve_connection(TokioIo::new(stream), answer)
        );
        tokio::select! {
            biased;
            _ = connection.after_its_calls(serving.as_mut()) => {}
            () = mute => dropped(connection, "sent no request"),
            () = connection.stalled(self.doors.patience) => {
                dropped(connection, "stopped reading");
                // Its other calls get a moment to finish.
                serving.as_mut().graceful_shutdown();
                let _ = timeout(CLOSE_DEADLINE, serving).await;
            }
            () = self.stopping.cancelled() => {
                serving.as_mut().graceful_shutdown();
                let _ = serving.await;
            }
        }
    }
}

fn dropped(connection: &Connection, fault: &str) {
    Limit::SlowClient.counter().increment(1);
    tracing::debug!(peer = %connection.peer, "dropped a client that {fault}");
}
