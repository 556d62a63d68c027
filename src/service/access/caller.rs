//! Whom a use case works for.

use std::{marker::PhantomData, ops::Deref, sync::Arc};

use crate::{
    admission::{Allowance, TenantScope},
    domain::{
        access::{Capability, Credential, Principal},
        error::Result,
    },
};

/// A principal in the course of one request.
#[derive(Clone)]
pub struct Caller {
    pub principal: Arc<Principal>,
    pub credential: Credential,
    pub allowance: Allowance,
}

/// A caller who has been checked for `C`. Only [`Caller::permit`] makes one.
pub struct Permit<C>(Caller, PhantomData<fn() -> C>);

impl Caller {
    pub fn permit<C: Capability>(&self) -> Result<Permit<C>> {
        self.require(C::PERMISSION)?;
        Ok(Permit(self.clone(), PhantomData))
    }
}

impl Deref for Caller {
    type Target = Principal;

    fn deref(&self) -> &Principal {
        &self.principal
    }
}

impl<C> Deref for Permit<C> {
    type Target = Caller;

    fn deref(&self) -> &Caller {
        &self.0
    }
}

impl<'a> From<&'a Caller> for TenantScope<'a> {
    fn from(caller: &'a Caller) -> Self {
        caller.allowance.within(caller.tenant)
    }
}

impl<'a, C> From<&'a Permit<C>> for TenantScope<'a> {
    fn from(permit: &'a Permit<C>) -> Self {
        Self::from(&permit.0)
    }
}
