//! An answer's body, each part of which is accounted for until the client has taken it.

use std::{
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, ready},
};

use axum::BoxError;
use bytes::{Buf, Bytes};
use http::HeaderMap;
use http_body::{Body, Frame, SizeHint};
use tonic::Status;

use super::{connections::Unsent, doors::Exchange};
use crate::admission::Share;

pub struct Leaving {
    body: axum::body::Body,
    exchange: Arc<Exchange>,
}

/// hyper drops a part once it is written, which may be long after the body has ended.
pub struct Part {
    bytes: Bytes,
    _held: (Arc<Exchange>, Unsent, Option<Share>),
}

impl Leaving {
    pub fn new(body: axum::body::Body, exchange: Arc<Exchange>) -> Self {
        Self { body, exchange }
    }

    fn account_for(&self, frame: Frame<Bytes>) -> Result<Frame<Part>, BoxError> {
        let exchange = &self.exchange;
        match exchange.call.send(frame.data_ref().map_or(0, Bytes::len)) {
            Ok(memory) => Ok(frame.map_data(|bytes| Part {
                bytes,
                _held: (exchange.clone(), exchange.connection.0.sending(), memory),
            })),
            Err(refusal) if exchange.is_grpc => {
                let mut trailers = HeaderMap::new();
                Status::from(refusal).add_header(&mut trailers)?;
                Ok(Frame::trailers(trailers))
            }
            Err(refusal) => Err(refusal.into()),
        }
    }
}

impl Body for Leaving {
    type Data = Part;
    type Error = BoxError;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Part>, BoxError>>> {
        let Self { body, exchange } = &mut *self;
        let poll = || Pin::new(body).poll_frame(context);
        let frame = ready!(exchange.correlation.clone().within(poll));
        Poll::Ready(frame.map(|frame| self.account_for(frame?)))
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

impl Buf for Part {
    fn remaining(&self) -> usize {
        self.bytes.remaining()
    }

    fn chunk(&self) -> &[u8] {
        self.bytes.chunk()
    }

    fn advance(&mut self, count: usize) {
        self.bytes.advance(count);
    }
}
