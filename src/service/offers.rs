//! The actions that a submitter may be told of.

use super::{Service, setup::Setup};
use crate::domain::{
    access::{Permit, can},
    alias::{Aliases, may_be_alias},
    catalog::{Action, BackendType},
    error::{Error, Reason, Result},
    key::KeyType,
    page::{Page, PageRequest},
    upstream::{Annotations, Standing},
};

pub struct Offer {
    pub action: String,
    /// The action's name, or its alias.
    pub tool_name: String,
    pub description: String,
    pub input_schema: String,
    pub annotations: Annotations,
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
        let aliases = setup.aliases();
        let actions = setup.actions.values().map(|listed| &listed.action);
        let offers = actions
            .filter(|action| page.after.as_ref().is_none_or(|last| action.name > *last))
            .filter(|action| caller.require_scope(&action.name).is_ok() && setup.offers(action))
            .take(page.rows() as usize)
            .map(|action| Offer {
                action: action.name.clone(),
                tool_name: aliases.offered(&action.name).to_owned(),
                annotations: action.annotations(),
                description: action.description.clone(),
                input_schema: action.input_schema.clone(),
                may_be_held: is_agent
                    && (action.standing() != Standing::Accepted
                        || setup.policy.may_hold(&action.name)),
            });
        let weight = |offer: &Offer| 512 + offer.description.len() + offer.input_schema.len();
        Ok(page.cut(offers.collect(), weight, |offer| offer.action.clone()))
    }

    /// The name and the schema of the action that a tool's name stands for, if it is offered. A key
    /// learns nothing of the actions outside its scopes.
    pub async fn offered_action(
        &self,
        caller: &Permit<can::Submit>,
        tool_name: &str,
    ) -> Result<Option<(String, String)>> {
        let offered = |setup: &Setup| {
            let aliases = may_be_alias(tool_name).then(|| setup.aliases());
            let real = aliases.as_ref().and_then(|it| it.real(tool_name));
            let real = real.filter(|name| caller.require_scope(name).is_ok());
            let name = real.unwrap_or(tool_name);
            caller.require_scope(name)?;
            let action = setup.actions.get(name).map(|listed| &listed.action);
            let action = action.filter(|action| setup.offers(action));
            let action = action.ok_or_else(|| Error::not_found("action"))?;
            Ok((action.name.clone(), action.input_schema.clone()))
        };
        match self.ask_setup(caller.tenant, offered).await?.1 {
            Err(refusal) if refusal.reason == Reason::NotFound => Ok(None),
            offered => offered.map(Some),
        }
    }
}

impl Setup {
    fn aliases(&self) -> Aliases {
        Aliases::among(self.actions.keys().map(String::as_str))
    }

    fn offers(&self, action: &Action) -> bool {
        let destination = self.backends.get(&action.backend);
        action.standing() != Standing::Removed
            && destination.is_some_and(|it| it.backend.kind != BackendType::Caller)
    }
}
