//! Encryption at rest. The master key seals one data key per tenant, which seals everything else.

use std::{fmt, str::FromStr};

use base64::prelude::*;
use chacha20poly1305::{
    KeyInit, XChaCha20Poly1305, XNonce,
    aead::{Aead, Payload},
};
use sha2::{Digest, Sha256};

use super::{
    error::{Error, Result},
    ids::{EntryId, KeyId, TenantId, WebhookId},
};

/// The first byte of every sealed value. The nonce and the ciphertext follow.
const FORMAT: u8 = 1;
const NONCE_BYTES: usize = 24;

/// Where a sealed value belongs. It is authenticated, so a value copied to another row or column
/// does not open.
#[derive(Clone, Copy, Debug)]
pub enum Place<'a> {
    Body(EntryId),
    Outcome(EntryId),
    BackendHeaders(&'a str),
    BackendSecret(&'a str),
    McpSession(KeyId),
    WebhookUrl(WebhookId),
    WebhookSecret(WebhookId),
    WebhookHeaders(WebhookId),
    AuditKey,
    Notice,
    FormAnswer,
}

impl Place<'_> {
    fn label(self) -> Vec<u8> {
        let (kind, name): (&[u8], &[u8]) = match &self {
            Self::Body(id) => (b"body:", id.0.as_bytes()),
            Self::Outcome(id) => (b"outcome:", id.0.as_bytes()),
            Self::BackendHeaders(name) => (b"backend-headers:", name.as_bytes()),
            Self::BackendSecret(name) => (b"backend-secret:", name.as_bytes()),
            Self::McpSession(key) => (b"mcp-session:", key.0.as_bytes()),
            Self::WebhookUrl(id) => (b"webhook-url:", id.0.as_bytes()),
            Self::WebhookSecret(id) => (b"webhook-secret:", id.0.as_bytes()),
            Self::WebhookHeaders(id) => (b"webhook-headers:", id.0.as_bytes()),
            Self::AuditKey => (b"audit-key:", b""),
            Self::Notice => (b"notice:", b""),
            Self::FormAnswer => (b"form-answer:", b""),
        };
        [kind, name].concat()
    }
}

/// XChaCha20-Poly1305, whose nonces are long enough to be drawn at random for ever.
#[derive(Clone)]
struct Cipher(XChaCha20Poly1305);

impl Cipher {
    fn seal(&self, aad: &[u8], msg: &[u8]) -> Vec<u8> {
        let nonce: [u8; NONCE_BYTES] = rand::random();
        let ciphertext = self
            .0
            .encrypt(&XNonce::from(nonce), Payload { msg, aad })
            .expect("only a message of 256 GiB fails to encrypt");
        [&[FORMAT], &nonce[..], &ciphertext].concat()
    }

    fn open(&self, aad: &[u8], sealed: &[u8]) -> Option<Vec<u8>> {
        let (nonce, msg) = sealed
            .strip_prefix(&[FORMAT])?
            .split_first_chunk::<NONCE_BYTES>()?;
        self.0
            .decrypt(&XNonce::from(*nonce), Payload { msg, aad })
            .ok()
    }
}

#[derive(Clone)]
pub struct MasterKey(Cipher);

impl MasterKey {
    const PROOF_LABEL: &[u8] = b"master-key-proof";

    /// A value that only this key opens.
    pub fn proof(&self) -> Vec<u8> {
        self.0.seal(Self::PROOF_LABEL, b"")
    }

    pub fn made(&self, proof: &[u8]) -> bool {
        self.0.open(Self::PROOF_LABEL, proof).is_some()
    }

    pub fn new_data_key(&self, tenant: TenantId) -> Vec<u8> {
        self.0
            .seal(tenant.0.as_bytes(), &rand::random::<[u8; 32]>())
    }
}

/// The master key, and during a rotation the one before it.
#[derive(Debug)]
pub struct Keyring {
    pub current: MasterKey,
    pub previous: Option<MasterKey>,
}

impl From<MasterKey> for Keyring {
    fn from(current: MasterKey) -> Self {
        Self {
            current,
            previous: None,
        }
    }
}

impl Keyring {
    pub fn all(&self) -> impl Iterator<Item = &MasterKey> {
        std::iter::once(&self.current).chain(&self.previous)
    }

    pub fn open_data_key(&self, tenant: TenantId, sealed: &[u8]) -> Result<DataKey> {
        let cipher = XChaCha20Poly1305::new_from_slice(&self.unseal(tenant, sealed)?);
        Ok(DataKey(Cipher(cipher.map_err(Error::internal)?)))
    }

    pub fn reseal(&self, tenant: TenantId, sealed: &[u8]) -> Result<Vec<u8>> {
        Ok(self
            .current
            .0
            .seal(tenant.0.as_bytes(), &self.unseal(tenant, sealed)?))
    }

    fn unseal(&self, tenant: TenantId, sealed: &[u8]) -> Result<Vec<u8>> {
        self.all()
            .find_map(|key| key.0.open(tenant.0.as_bytes(), sealed))
            .ok_or_else(|| {
                Error::internal(format!(
                    "the master key does not open the data key of tenant {tenant}"
                ))
            })
    }
}

impl FromStr for MasterKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let digits = text.trim().trim_end_matches('=');
        BASE64_STANDARD_NO_PAD
            .decode(digits)
            .or_else(|_| BASE64_URL_SAFE_NO_PAD.decode(digits))
            .ok()
            .and_then(|key| XChaCha20Poly1305::new_from_slice(&key).ok())
            .map(|cipher| Self(Cipher(cipher)))
            .ok_or_else(|| {
                Error::invalid(
                    "HOLDGATE_MASTER_KEY must be the base64 of 32 bytes. \
                     Make one with: openssl rand -base64 32",
                )
            })
    }
}

impl fmt::Debug for MasterKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("MasterKey(..)")
    }
}

pub struct DataKey(Cipher);

impl DataKey {
    /// One that only the holder of a session's token has, since the token is stored as a hash.
    pub fn of_session(token: &str) -> Self {
        let key = Sha256::digest(format!("sealing key of {token}"));
        Self(Cipher(XChaCha20Poly1305::new(&key)))
    }

    pub fn seal(&self, place: Place<'_>, text: &str) -> Vec<u8> {
        self.0.seal(&place.label(), text.as_bytes())
    }

    /// The same for the same text in the same place, and of no use for guessing the text.
    pub fn stamp(&self, place: Place<'_>, text: &str) -> String {
        let hash = Sha256::new_with_prefix(place.label())
            .chain_update(text)
            .finalize();
        // The tag of an empty message is a keyed function of the nonce, which stays here.
        let nonce: [u8; NONCE_BYTES] = std::array::from_fn(|at| hash[at]);
        let tag = self.0.0.encrypt(&XNonce::from(nonce), &[][..]);
        hex::encode(tag.expect("only a message of 256 GiB fails to encrypt"))
    }

    /// For a value that may not be ours at all.
    pub fn try_open(&self, place: Place<'_>, sealed: &[u8]) -> Option<String> {
        String::from_utf8(self.0.open(&place.label(), sealed)?).ok()
    }

    pub fn open(&self, place: Place<'_>, sealed: &[u8]) -> Result<String> {
        self.try_open(place, sealed)
            .ok_or_else(|| Error::internal(format!("the stored value at {place:?} was altered")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::ids::generate;

    fn master_key(byte: u8) -> Keyring {
        BASE64_STANDARD
            .encode([byte; 32])
            .parse::<MasterKey>()
            .unwrap()
            .into()
    }

    #[test]
    fn a_value_opens_only_unchanged_and_in_its_own_place() {
        let (master, tenant, id) = (master_key(1), generate(), generate());
        let key = master
            .open_data_key(tenant, &master.current.new_data_key(tenant))
            .unwrap();
        let mut sealed = key.seal(Place::Body(id), "{}");

        assert_eq!(key.open(Place::Body(id), &sealed).unwrap(), "{}");
        assert!(key.open(Place::Outcome(id), &sealed).is_err());
        assert!(key.open(Place::Body(generate()), &sealed).is_err());
        *sealed.last_mut().unwrap() ^= 1;
        assert!(key.open(Place::Body(id), &sealed).is_err());
    }

    #[test]
    fn a_data_key_opens_only_for_its_tenant_and_master_key() {
        let tenant = generate();
        let sealed = master_key(1).current.new_data_key(tenant);

        assert!(master_key(2).open_data_key(tenant, &sealed).is_err());
        assert!(master_key(1).open_data_key(generate(), &sealed).is_err());
    }
}
