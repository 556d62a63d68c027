//! Password hashing with Argon2id.

use argon2::{
    Argon2, Params,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};

use crate::domain::error::{Error, Reason, Result};

const MIN_CHARACTERS: usize = 8;
const MAX_BYTES: usize = 1024;

/// One of OWASP's equivalent settings. Past 32 MiB, glibc hands the memory straight back to the
/// system instead of keeping it, so a sign-in does not raise the idle footprint.
const MEMORY_KIB: u32 = 46 * 1024;

pub fn check_new(password: &str) -> Result<()> {
    if password.chars().count() < MIN_CHARACTERS {
        return Err(Error::invalid(format!(
            "A password needs at least {MIN_CHARACTERS} characters."
        ))
        .about("password"));
    }
    if password.len() > MAX_BYTES {
        return Err(Error::new(
            Reason::LimitExceeded,
            format!("A password may have {MAX_BYTES} bytes at most."),
        )
        .about("password"));
    }
    Ok(())
}

pub fn hash(password: &str) -> Result<String> {
    let params = Params::new(MEMORY_KIB, 1, 1, None).map_err(Error::internal)?;
    Argon2::from(params)
        .hash_password(password.as_bytes())
        .map(|hash| hash.to_string())
        .map_err(Error::internal)
}

pub fn matches(password: &str, stored: &str) -> bool {
    PasswordHash::new(stored).is_ok_and(|stored| {
        Argon2::default()
            .verify_password(password.as_bytes(), &stored)
            .is_ok()
    })
}
