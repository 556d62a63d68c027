//! `operator`. A password is asked for or read from standard input, never taken as an argument.

use anyhow::Result;

use crate::{
    cli::{
        connection::{Connection, Remote},
        failure::{Exit, Failure},
        input, paging, table, values,
    },
    proto::{
        ChangePasswordRequest, CreateOperatorRequest, DeleteOperatorRequest, ListOperatorsRequest,
        ListOperatorsResponse, Operator, Role, UpdateOperatorRequest,
    },
};

#[derive(clap::Subcommand)]
pub enum OperatorCommand {
    /// Add an operator. The password is asked for, or read from standard input
    Create {
        email: String,
        /// What they may do
        #[arg(long, ignore_case = true)]
        role: Role,
    },
    /// List operators by email
    List,
    /// Change an operator's role or password
    #[command(group = clap::ArgGroup::new("change").required(true).multiple(true))]
    Update {
        /// An email or an id
        operator: String,
        /// The new role
        #[arg(long, ignore_case = true, group = "change")]
        role: Option<Role>,
        /// Ask for a new password, and end the operator's sessions
        #[arg(long, group = "change")]
        reset_password: bool,
    },
    /// Remove an operator and end their sessions
    Delete {
        /// An email or an id
        operator: String,
    },
    /// Change your own password. From standard input: the current one, then the new, a line each
    ChangePassword,
}

impl OperatorCommand {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let server = remote.connect().await?;
        let mut client = server.operators();
        match self {
            Self::Create { email, role } => {
                let request = CreateOperatorRequest {
                    email,
                    password: input::new_password()?,
                    role: role.into(),
                };
                let answer = client.create_operator(request).await?;
                remote.print(answer.get_ref(), |answer| print(answer.operator.as_slice()))
            }
            Self::List => {
                let list = ListOperatorsResponse {
                    operators: list(&server).await?,
                    ..Default::default()
                };
                remote.print(&list, |list| print(&list.operators))
            }
            Self::Update {
                operator,
                role,
                reset_password,
            } => {
                let request = UpdateOperatorRequest {
                    operator_id: id_of(&server, &operator).await?,
                    role: role.unwrap_or_default().into(),
                    password: reset_password
                        .then(input::new_password)
                        .transpose()?
                        .unwrap_or_default(),
                };
                let answer = client.update_operator(request).await?;
                remote.print(answer.get_ref(), |answer| print(answer.operator.as_slice()))
            }
            Self::Delete { operator } => {
                let operator_id = id_of(&server, &operator).await?;
                let answer = client
                    .delete_operator(DeleteOperatorRequest { operator_id })
                    .await?;
                remote.confirm(answer.get_ref(), &format!("Removed {operator}."))
            }
            Self::ChangePassword => {
                let request = ChangePasswordRequest {
                    current_password: input::password("Current password")?,
                    new_password: input::new_password()?,
                };
                let answer = client.change_password(request).await?;
                remote.confirm(
                    answer.get_ref(),
                    "Changed your password, and ended your other sessions.",
                )
            }
        }
    }
}

async fn list(server: &Connection) -> Result<Vec<Operator>> {
    paging::all(async |page_size, page_token| {
        let request = ListOperatorsRequest {
            page_size,
            page_token,
        };
        let page = server
            .operators()
            .list_operators(request)
            .await?
            .into_inner();
        Ok((page.operators, page.next_page_token))
    })
    .await
}

async fn id_of(server: &Connection, email_or_id: &str) -> Result<String> {
    if !email_or_id.contains('@') {
        return Ok(email_or_id.to_owned());
    }
    let email = email_or_id.trim().to_lowercase();
    let found = list(server)
        .await?
        .into_iter()
        .find(|operator| operator.email == email);
    let missing = || Failure::new(Exit::NotFound, format!("no operator has the email {email}"));
    Ok(found.ok_or_else(missing)?.operator_id)
}

fn print(operators: &[Operator]) -> Result<()> {
    let row = |it: &Operator| {
        [
            it.operator_id.clone(),
            it.email.clone(),
            values::word(it.role()),
            values::time(it.created_at),
        ]
    };
    table::rows(
        ["ID", "EMAIL", "ROLE", "CREATED"],
        operators.iter().map(row),
        "No operators.",
    )
}
