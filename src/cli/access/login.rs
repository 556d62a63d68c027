//! `login` and `logout`.

use anyhow::{Context, Result};
use tonic::Code;

use crate::{
    cli::{connection::Remote, input, output, values},
    proto::{LoginRequest, LogoutRequest, LogoutResponse},
};

/// The password is asked for, or read from standard input.
#[derive(clap::Args)]
pub struct Login {
    /// Asked for if it is left out. So is the password, which may come on standard input
    #[arg(long)]
    email: Option<String>,

    /// A tenant's id or name, where the email and password fit several
    #[arg(long)]
    tenant: Option<String>,
}

impl Login {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let file = remote.session_file()?;
        let request = LoginRequest {
            email: self.email.map_or_else(|| input::ask("Email"), Ok)?,
            password: input::password("Password")?,
            tenant: self.tenant.unwrap_or_default(),
        };
        let server = remote.connect_anonymously().await?;
        let mut session = server.operators().login(request).await?.into_inner();
        file.save(&std::mem::take(&mut session.token))?;
        if remote.api_key().is_some() {
            output::note("HOLDGATE_API_KEY comes before a session. Unset it to act as yourself.");
        }
        let operator = session.operator.clone().unwrap_or_default();
        let sentence = format!(
            "Signed in to {} as {} ({}) until {}.",
            remote.server.target()?,
            operator.email,
            values::word(operator.role()),
            values::time(session.expires_at),
        );
        remote.confirm(&session, &sentence)
    }
}

pub async fn logout(remote: &Remote) -> Result<()> {
    let (file, target) = (remote.session_file()?, remote.server.target()?);
    let Some(token) = file.load()? else {
        return remote.confirm(
            &LogoutResponse {},
            &format!("You are not signed in to {target}."),
        );
    };
    file.remove()?;
    let ended = async {
        match remote
            .connect_as(&token)
            .await?
            .operators()
            .logout(LogoutRequest {})
            .await
        {
            Err(status) if status.code() != Code::Unauthenticated => Err(status.into()),
            _ => anyhow::Ok(()),
        }
    };
    ended
        .await
        .context("the session is removed from here, but the server may keep it until it expires")?;
    remote.confirm(&LogoutResponse {}, &format!("Signed out of {target}."))
}
