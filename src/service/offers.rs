//! The actions that a submitter may be told of.

use super::{Service, setup::Setup};
use crate::domain::{
    access::{Permit, can},
    catalog::{Action, BackendType},
    error::{Error, Result},
    key::KeyType,
    page::{Page, PageRequest},
    upstream::Standing,
};

pub struct Offer {
    pub name: String,
    pub description: String,
    pub input_schema: String,
    pub may_be_held: bool,
}

impl Service {
    /// The catalog's actions within the key's scopes that Holdgate or a worker carries out.
    pub async fn offers(
        &self,
        caller: &Permit<can::Submit>,
        page: &PageRequest<String>,
    ) -> Result<Page<Offer>> {
        let setup = self.setup(caller.tenant).await?;
        let is_agent = matches!(caller.key(), Some((_, KeyType::Agent)));
        let actions = setup.actions.values().map(|listed| &listed.action);
        let offers = actions
            .filter(|action| page.after.as_ref().is_none_or(|last| action.name > *last))
            .filter(|action| caller.require_scope(&action.name).is_ok() && setup.offers(action))
            .take(page.rows() as usize)
            .map(|action| Offer {
                name: action.name.clone(),
                description: action.description.clone(),
                input_schema: action.input_schema.clone(),
                may_be_held: is_agent
                    && (action.standing() != Standing::Accepted
                        || setup.policy.may_hold(&action.name)),
            });
        let weight = |offer: &Offer| 512 + offer.description.len() + offer.input_schema.len();
        Ok(page.cut(offers.collect(), weight, |offer| offer.name.clone()))
    }

    /// Asks for the scope first, so that a key learns nothing of the actions outside its own.
    pub async fn is_offered(&self, caller: &Permit<can::Submit>, name: &str) -> Result<bool> {
        caller.require_scope(name)?;
        let offered = |setup: &Setup| match setup.actions.get(name) {
            Some(listed) if setup.offers(&listed.action) => Ok(()),
            _ => Err(Error::not_found("action")),
        };
        let (_, offered) = self.ask_setup(caller.tenant, offered).await?;
        Ok(offered.is_ok())
    }
}

impl Setup {
    fn offers(&self, action: &Action) -> bool {
        let destination = self.backends.get(&action.backend);
        action.standing() != Standing::Removed
            && destination.is_some_and(|it| it.backend.kind != BackendType::Caller)
    }
}
