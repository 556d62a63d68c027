//! Undoes an answer's `Content-Encoding`. Some backends compress unasked, or because a stored
//! header asks for it.

use std::{io, pin::Pin};

use async_compression::tokio::bufread::{
    BrotliDecoder, DeflateDecoder, GzipDecoder, ZlibDecoder, ZstdDecoder,
};
use http::{HeaderMap, header::CONTENT_ENCODING};
use tokio::io::{AsyncBufRead, AsyncBufReadExt, BufReader};

/// Each takes a decoder's memory.
const MAX_CODINGS: usize = 2;
/// Announces a window of up to 1 GiB, which is no part of Brotli's standard.
const LARGE_BROTLI_WINDOW: u8 = 0x11;

pub type Reader = Pin<Box<dyn AsyncBufRead + Send>>;

/// A coding that we do not know is passed over, since servers put charsets and the like there.
pub async fn decoded(mut body: Reader, headers: &HeaderMap) -> io::Result<Reader> {
    let values = headers.get_all(CONTENT_ENCODING).iter();
    let codings = values.flat_map(|value| value.to_str().unwrap_or_default().split(','));
    let codings = Vec::from_iter(codings.map(|coding| coding.trim().to_ascii_lowercase()));
    let mut undone = 0;
    for coding in codings.iter().rev() {
        let Some(&first) = body.fill_buf().await?.first() else {
            break;
        };
        body = match coding.as_str() {
            "gzip" | "x-gzip" => {
                let mut decoder = GzipDecoder::new(body);
                decoder.multiple_members(true);
                Box::pin(BufReader::new(decoder))
            }
            // It should have zlib's header, but some servers leave that out.
            "deflate" if first & 0x8f == 0x08 => Box::pin(BufReader::new(ZlibDecoder::new(body))),
            "deflate" => Box::pin(BufReader::new(DeflateDecoder::new(body))),
            "br" if first == LARGE_BROTLI_WINDOW => return Err(io::ErrorKind::InvalidData.into()),
            "br" => Box::pin(BufReader::new(BrotliDecoder::new(body))),
            "zstd" => {
                let mut decoder = ZstdDecoder::new(body);
                decoder.multiple_members(true);
                Box::pin(BufReader::new(decoder))
            }
            _ => continue,
        };
        undone += 1;
        if undone > MAX_CODINGS {
            return Err(io::ErrorKind::InvalidData.into());
        }
    }
    Ok(body)
}
