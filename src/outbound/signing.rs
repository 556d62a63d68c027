//! Standard Webhooks signatures, by which a receiver knows that a call came from Holdgate.

use http::{HeaderMap, HeaderValue};
use standardwebhooks::{
    HEADER_WEBHOOK_ID, HEADER_WEBHOOK_SIGNATURE, HEADER_WEBHOOK_TIMESTAMP, Webhook,
};

use crate::domain::error::{Error, Result};

/// Signs with every secret, so that a receiver can hold either one during a rotation.
pub fn sign(headers: &mut HeaderMap, secrets: &[&str], id: &str, body: &[u8]) -> Result<()> {
    let timestamp = chrono::Utc::now().timestamp();
    let signatures = secrets
        .iter()
        .map(|secret| Webhook::new(secret)?.sign(id, timestamp, body))
        .collect::<Result<Vec<_>, _>>()
        .map_err(Error::internal)?;
    let value = |text: &str| HeaderValue::from_str(text).map_err(Error::internal);
    headers.insert(HEADER_WEBHOOK_ID, value(id)?);
    headers.insert(HEADER_WEBHOOK_TIMESTAMP, timestamp.into());
    headers.insert(HEADER_WEBHOOK_SIGNATURE, value(&signatures.join(" "))?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_secret_verifies_the_exact_body_and_no_other_does() {
        let secrets = ["whsec_b2xkIHNlY3JldA==", "whsec_bmV3IHNlY3JldA=="];
        let mut headers = HeaderMap::new();
        sign(&mut headers, &secrets, "call-1", b"{ }").unwrap();

        let verifies = |secret, body| Webhook::new(secret).unwrap().verify(body, &headers).is_ok();
        assert_eq!(headers["webhook-id"], "call-1");
        assert!(secrets.iter().all(|secret| verifies(secret, b"{ }")));
        assert!(!verifies(secrets[0], b"{}"));
        assert!(!verifies("whsec_b3RoZXI=", b"{ }"));
    }
}
