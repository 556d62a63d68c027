//! What each kind of principal may do.

use super::{Identity, KeyType, Principal, Role};
use crate::domain::{
    error::{Error, Reason, Result},
    glob,
    ids::KeyId,
};

/// A permission as a type, so that a use case can demand it in its signature.
pub trait Capability {
    const PERMISSION: Permission;
}

macro_rules! permissions {
    ($($name:ident: $wording:literal,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Permission { $($name,)+ }

        impl Permission {
            fn wording(self) -> &'static str {
                match self { $(Self::$name => $wording,)+ }
            }
        }

        pub mod can {$(
            pub struct $name;

            impl super::Capability for $name {
                const PERMISSION: super::Permission = super::Permission::$name;
            }
        )+}
    };
}

permissions! {
    Submit: "submit writes",
    Follow: "read entries",
    List: "list entries",
    Decide: "approve or reject entries",
    Cancel: "cancel entries",
    Resubmit: "resubmit entries",
    Work: "claim writes",
    ReadSettings: "read settings",
    Manage: "change the policy, webhooks or agent keys",
    Administer: "change operators, backends, actions, or keys other than agent keys",
    Audit: "read the audit trail",
    OwnAccount: "act on an operator's own account",
}

impl Principal {
    pub fn require(&self, permission: Permission) -> Result<()> {
        let (described, allowed) = self.name_and_right(permission);
        if allowed {
            return Ok(());
        }
        Err(Error::new(
            Reason::PermissionDenied,
            format!(
                "{described} may not {}. Use a credential that may.",
                permission.wording()
            ),
        ))
    }

    /// How to name this principal in a refusal, and whether it has the permission.
    fn name_and_right(&self, permission: Permission) -> (&'static str, bool) {
        use Permission::*;
        let one_of = |allowed: &[Permission]| allowed.contains(&permission);
        let reads = one_of(&[Follow, List, ReadSettings, OwnAccount]);
        let reviews = reads || one_of(&[Decide, Cancel, Resubmit, Manage, Audit]);
        match &self.identity {
            Identity::Key {
                kind, submit_only, ..
            } => match kind {
                KeyType::Agent => (
                    "An agent key",
                    one_of(&[Submit, Follow, Cancel, Resubmit, Work]),
                ),
                KeyType::Secret if *submit_only => {
                    ("A submit-only key", one_of(&[Submit, Follow, Work]))
                }
                KeyType::Secret => ("A secret key", permission != OwnAccount),
                KeyType::Worker => ("A worker key", permission == Work),
            },
            Identity::Operator { role, .. } => match role {
                Role::Owner => ("An OWNER", reviews || permission == Administer),
                Role::Admin => ("An ADMIN", reviews),
                Role::Developer => ("A DEVELOPER", reads),
            },
        }
    }

    /// The key to whose entries this principal is confined, if it is.
    pub fn confined_to(&self) -> Option<KeyId> {
        let (_, sees_all) = self.name_and_right(Permission::List);
        self.key_id().filter(|_| !sees_all)
    }

    pub fn may_see(&self, submitted_by: KeyId) -> bool {
        self.confined_to().is_none_or(|key| key == submitted_by)
    }

    /// `name` is an action, or a backend for a worker key, which has none unless it names some.
    pub fn require_scope(&self, name: &str) -> Result<()> {
        let scopes = self.scopes();
        let unlimited = scopes.is_empty() && !matches!(self.key(), Some((_, KeyType::Worker)));
        if unlimited || scopes.iter().any(|scope| glob::matches(scope, name)) {
            return Ok(());
        }
        Err(Error::new(
            Reason::OutOfScope,
            format!("{name} is outside this key's scopes. Use a key whose scopes name it."),
        ))
    }
}
