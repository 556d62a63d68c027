//! What only somebody with the database's own credentials can do: make a tenant, or get back into one.

use uuid::Uuid;

use crate::{
    admission::BACKGROUND,
    domain::{
        access::{KeyType, NewKey, checked_email, password, token},
        error::{Error, Result},
        text,
    },
    store::Store,
};

const PASSWORD_CHARACTERS: usize = 24;

#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub struct NewTenant {
    pub tenant_id: Uuid,
    pub secret_key: String,
    pub owner_password: String,
}

pub async fn create_tenant(store: &Store, name: &str, owner_email: &str) -> Result<NewTenant> {
    let name = text::display_name("The tenant's name", name)?;
    if name.is_empty() {
        return Err(Error::invalid("Give the tenant a name."));
    }
    let email = checked_email(owner_email)?;
    let owner_password = token::random_text(PASSWORD_CHARACTERS);
    let hash = password::hash(&owner_password)?;
    let key = NewKey {
        kind: KeyType::Secret,
        name: "first secret key".to_owned(),
        scopes: Vec::new(),
        ttl: None,
        submit_only: false,
    };
    let secret_key = token::generate(key.kind.prefix());
    let tenant = store
        .all_tenants(BACKGROUND)
        .create_tenant(&name, (&email, &hash), (&key, &secret_key))
        .await?;
    Ok(NewTenant {
        tenant_id: tenant.0,
        secret_key,
        owner_password,
    })
}

/// Gives an operator a new random password, and returns it. `tenant` is an id, a name, or empty.
pub async fn reset_password(store: &Store, email: &str, tenant: &str) -> Result<String> {
    let tenant = text::display_name("The tenant's name", tenant)?;
    match store
        .all_tenants(BACKGROUND)
        .accounts(&checked_email(email)?, &tenant, 2)
        .await?
        .as_slice()
    {
        [account] => {
            let password = token::random_text(PASSWORD_CHARACTERS);
            store
                .all_tenants(BACKGROUND)
                .reset_password(account, &password::hash(&password)?)
                .await?;
            Ok(password)
        }
        [] => Err(Error::invalid(
            "There is no operator with this email. Check it, and the tenant.",
        )),
        _ => Err(Error::invalid(
            "This email is in several tenants. Name one with --tenant.",
        )),
    }
}
