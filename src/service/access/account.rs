//! An operator's own account.

use std::net::IpAddr;

use super::Access;
use crate::{
    domain::{
        access::{Identity, can, password},
        error::{Error, Result},
    },
    service::Permit,
};

impl Access {
    pub async fn logout(&self, caller: &Permit<can::OwnAccount>) -> Result<()> {
        let store = self.store.access(caller);
        self.settings
            .change(store.delete_session(caller.credential))
            .await
    }

    pub async fn change_password(
        &self,
        caller: &Permit<can::OwnAccount>,
        current: &str,
        new: &str,
        from: IpAddr,
    ) -> Result<()> {
        let Identity::Operator { id: operator, .. } = caller.identity else {
            return Err(Error::internal("a key with an account"));
        };
        password::check_new(new)?;
        let tenant = caller.tenant.to_string();
        if self
            .passwords
            .accounts_opened_by(&caller.allowance, &caller.name, current, &tenant, from)
            .await?
            .is_empty()
        {
            return Err(Error::invalid("current_password is wrong.").about("current_password"));
        }
        let hash = self
            .passwords
            .hash_new_password(&caller.allowance, new)
            .await?;
        let actor = caller.actor();
        let update = self.store.access(caller).update_operator(
            operator,
            None,
            Some(&hash),
            Some(caller.credential),
            &actor,
        );
        self.settings.change(update).await.map(drop)
    }
}
