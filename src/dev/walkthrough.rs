//! What `holdgate dev` prints: the keys, the sign-in and lines to paste into a shell.

use std::{env, path::Path};

use serde_json::json;

use super::demo::{Demo, OWNER_EMAIL};

pub fn text(demo: &Demo, backend_url: &str, data_dir: &Path) -> String {
    let Demo {
        target,
        credentials,
        owner_can_sign_in,
    } = demo;
    let (agent_key, secret_key) = (&credentials.agent_key, &credentials.secret_key);
    let (tenant, password) = (&credentials.tenant, &credentials.owner_password);
    // Each line spells out its key and the address, so that it works in any terminal.
    let address = quoted(&target.to_string());
    let grpcurl = |token: &str, request: &str, method: &str| {
        let header = match token {
            "" => String::new(),
            token => format!(" -H \"x-api-key: {token}\""),
        };
        format!("grpcurl -plaintext{header} -d {request} {address} holdgate.v1.{method}")
    };
    let field = |name: &str| format!(r#"sed -n 's/.*"{name}": "\(.*\)".*/\1/p'"#);
    let entry = r#"'{"approval_id": "'$APPROVAL_ID'"}'"#;

    let submit = grpcurl(
        agent_key,
        r#"'{"action": "create_campaign", "body": "{\"name\": \"Spring sale\"}", "justification": "Trying Holdgate"}'"#,
        "ApprovalService/Submit",
    );
    let watch = grpcurl(agent_key, entry, "ApprovalService/WatchEvents");
    let (password, sign_in) = if *owner_can_sign_in {
        let request = json!({ "email": OWNER_EMAIL, "password": password, "tenant": tenant });
        let login = grpcurl("", &quoted(&request.to_string()), "OperatorService/Login");
        (
            password.as_str(),
            format!("$({login} | {})", field("token")),
        )
    } else {
        (
            "(the one that you set; the lines below use the secret key)",
            secret_key.clone(),
        )
    };
    let list = grpcurl(
        "$REVIEWER",
        r#"'{"statuses": ["APPROVAL_STATUS_PENDING_APPROVAL"]}'"#,
        "ApprovalService/List",
    );
    let approve = grpcurl(
        "$REVIEWER",
        r#"'{"approval_id": "'$APPROVAL_ID'", "decision": "DECISION_APPROVE"}'"#,
        "ApprovalService/Decide",
    );
    let wait = grpcurl(agent_key, entry, "ApprovalService/Wait");
    let get = grpcurl(agent_key, entry, "ApprovalService/Get");
    let put_action = grpcurl(
        secret_key,
        r#"'{"action": {"name": "my_function", "backend": "caller", "show": ["/amount"]}}'"#,
        "CatalogService/PutAction",
    );
    let (approval_id, get_grpcurl) = (field("approvalId"), how_to_get_grpcurl());
    let data_dir = data_dir.display();

    format!(
        r#"Holdgate, with a demo tenant and a demo shop behind it.

  Dashboard  http://{target}/
  Tenant     {tenant}
  Owner      {OWNER_EMAIL}
  Password   {password}
  Demo shop  {backend_url}
  Data       {data_dir}

# The SDKs read the first two. The policy holds risky writes from the agent key.
# The secret key may do everything, and its writes run at once.
export HOLDGATE_TARGET={target}
export HOLDGATE_API_KEY={agent_key}
export HOLDGATE_SECRET_KEY={secret_key}
{get_grpcurl}
# 1. In another terminal, as the agent: submit a write, and watch it in the background.
APPROVAL_ID=$({submit} | {approval_id}); echo "$APPROVAL_ID"
{watch} &

# 2. As the owner: sign in, see what is waiting, and approve it.
REVIEWER={sign_in}
{list}
{approve}

# 3. As the agent: wait for the outcome, or get the entry as it stands.
{wait}
{get}

# To guard a function of your own with an SDK, add it as an action like send_invoice.
{put_action}

Ready on {target}. Ctrl-C stops it.
"#
    )
}

/// Empty if it is there already.
fn how_to_get_grpcurl() -> String {
    let path = env::var_os("PATH").unwrap_or_default();
    if env::split_paths(&path).any(|folder| folder.join("grpcurl").is_file()) {
        return String::new();
    }
    // Set by `cargo run`.
    match env::var("CARGO_MANIFEST_DIR") {
        Ok(checkout) if Path::new(&checkout).join("scripts/tools").is_file() => {
            let checkout = quoted(&checkout);
            format!(
                "\n# The next steps need grpcurl. This installs it into the checkout.\n\
                 {checkout}/scripts/tools grpcurl && PATH={checkout}/.tools/bin:$PATH\n"
            )
        }
        _ => "\n# The next steps need grpcurl: brew install grpcurl, or\n\
              # go install github.com/fullstorydev/grpcurl/cmd/grpcurl@latest\n"
            .into(),
    }
}

/// One word of a POSIX shell.
fn quoted(text: &str) -> String {
    if text
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "/.:_-".contains(c))
    {
        return text.into();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}
