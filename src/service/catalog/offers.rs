//! The actions that a submitter may be told of.

use super::Catalog;
use crate::{
    domain::{
        access::{KeyType, can},
        catalog::{
            Action, BackendType,
            alias::{Aliases, may_be_alias},
            tools::{Annotations, ToolState},
        },
        error::{Error, Reason, Result},
        page::{Page, PageRequest},
    },
    service::{Permit, settings::TenantSettings},
};

pub struct OfferedTool {
    pub action: String,
    /// The action's name, or its alias.
    pub tool_name: String,
    pub description: String,
    pub input_schema: String,
    pub annotations: Annotations,
    pub may_be_held: bool,
}

impl Catalog {
    /// The catalog's actions within the key's scopes that Holdgate or a worker carries out.
    pub async fn offers(
        &self,
        caller: &Permit<can::Submit>,
        page: &PageRequest<String>,
    ) -> Result<Page<OfferedTool>> {
        let settings = self.settings.recent(caller.tenant).await?;
        let is_agent = matches!(caller.key(), Some((_, KeyType::Agent)));
        let aliases = settings.aliases();
        let actions = settings.actions.values().map(|listed| &listed.action);
        let offers = actions
            .filter(|action| page.after.as_ref().is_none_or(|last| action.name > *last))
            .filter(|action| caller.require_scope(&action.name).is_ok() && settings.offers(action))
            .take(page.rows() as usize)
            .map(|action| OfferedTool {
                action: action.name.clone(),
                tool_name: aliases.offered(&action.name).to_owned(),
                annotations: action.annotations(),
                description: action.description.clone(),
                input_schema: action.input_schema.clone(),
                may_be_held: is_agent
                    && (action.tool_state() != ToolState::Accepted
                        || settings.policy.may_hold(&action.name)),
            });
        let weight = |offer: &OfferedTool| 512 + offer.description.len() + offer.input_schema.len();
        Ok(page.cut(offers.collect(), weight, |offer| offer.action.clone()))
    }

    /// The name and the schema of the action that a tool's name stands for, if it is offered. A key
    /// learns nothing of the actions outside its scopes.
    pub async fn offered_action(
        &self,
        caller: &Permit<can::Submit>,
        tool_name: &str,
    ) -> Result<Option<(String, String)>> {
        let offered = |settings: &TenantSettings| {
            let aliases = may_be_alias(tool_name).then(|| settings.aliases());
            let real = aliases.as_ref().and_then(|it| it.real(tool_name));
            let real = real.filter(|name| caller.require_scope(name).is_ok());
            let name = real.unwrap_or(tool_name);
            caller.require_scope(name)?;
            let action = settings.actions.get(name).map(|listed| &listed.action);
            let action = action.filter(|action| settings.offers(action));
            let action = action.ok_or_else(|| Error::not_found("action"))?;
            Ok((action.name.clone(), action.input_schema.clone()))
        };
        match self.settings.ask(caller.into(), offered).await?.1 {
            Err(refusal) if refusal.reason == Reason::NotFound => Ok(None),
            offered => offered.map(Some),
        }
    }
}

impl TenantSettings {
    fn aliases(&self) -> Aliases {
        Aliases::among(self.actions.keys().map(String::as_str))
    }

    fn offers(&self, action: &Action) -> bool {
        let listed = self.backends.get(&action.backend);
        action.tool_state() != ToolState::Removed
            && listed.is_some_and(|it| it.backend.kind != BackendType::Caller)
    }
}
