//! The user's npm settings, as far as they bear on one download. npm itself is not needed.

use std::{
    collections::HashMap,
    env, fs,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use reqwest::{Certificate, NoProxy, Proxy, RequestBuilder};
use url::{Position, Url};

use crate::outbound::build_with_roots;

const PROXY_VARIABLES: [&str; 4] = ["https_proxy", "HTTPS_PROXY", "http_proxy", "HTTP_PROXY"];
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Config {
    settings: HashMap<String, String>,
    environment: HashMap<String, String>,
}

impl Config {
    /// In npm's order: the environment, then the project's, the user's and the global `npmrc`.
    pub fn load() -> Self {
        let mut config = Self::from_environment(env::vars_os().filter_map(|(name, value)| {
            Some((name.into_string().ok()?, value.into_string().ok()?))
        }));
        config.add_file(Some(".npmrc".into()));
        let user = config.setting("userconfig").map(PathBuf::from);
        config.add_file(user.or_else(|| Some(env::home_dir()?.join(".npmrc"))));
        let prefix = config
            .setting("prefix")
            .map(PathBuf::from)
            .or_else(node_prefix);
        let global = config.setting("globalconfig").map(PathBuf::from);
        config.add_file(global.or_else(|| Some(prefix?.join("etc/npmrc"))));
        config
    }

    pub fn from_environment(variables: impl IntoIterator<Item = (String, String)>) -> Self {
        const PREFIX: &str = "npm_config_";
        let environment: HashMap<_, _> = variables.into_iter().collect();
        let mut variables: Vec<_> = environment.iter().collect();
        // Lower case, which npm sets for its own children, comes last and wins.
        variables.sort();
        let settings = variables
            .into_iter()
            .filter(|(_, value)| !value.is_empty())
            .filter_map(|(name, value)| {
                let (prefix, key) = name.split_at_checked(PREFIX.len())?;
                let key = if key.starts_with("//") {
                    key.to_owned()
                } else {
                    key.to_lowercase().replace('_', "-")
                };
                prefix
                    .eq_ignore_ascii_case(PREFIX)
                    .then(|| (key, value.trim().to_owned()))
            })
            .collect();
        Self {
            settings,
            environment,
        }
    }

    fn add_file(&mut self, path: Option<PathBuf>) {
        if let Some(text) = path.and_then(|path| fs::read_to_string(path).ok()) {
            self.add_npmrc(&text);
        }
    }

    /// What is set already stays. Within the file, the last line wins.
    pub fn add_npmrc(&mut self, text: &str) {
        for line in text.trim_start_matches('\u{feff}').lines().rev() {
            let Some((key, value)) = line.split_once('=') else {
                continue;
            };
            let value = value.trim();
            let value = match value.chars().next() {
                Some(quote @ ('"' | '\'')) => value[1..].split(quote).next(),
                _ => value.split([';', '#']).next().map(str::trim),
            };
            let (key, value) = (
                self.expand(key.trim()),
                self.expand(value.unwrap_or_default()),
            );
            self.settings.entry(key).or_insert(value);
        }
    }

    /// Fills in each `${NAME}`.
    fn expand(&self, text: &str) -> String {
        let mut pieces = text.split("${");
        let mut expanded = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (name, rest) = piece.split_once('}').unwrap_or(("", piece));
            let value = self.environment.get(name.trim_end_matches('?'));
            expanded.extend([value.map_or("", String::as_str), rest]);
        }
        expanded
    }

    fn setting(&self, key: &str) -> Option<&str> {
        let value = self.settings.get(key)?.as_str();
        (!matches!(value, "" | "null" | "false")).then_some(value)
    }

    /// A request for a file of a scoped package, with the registry's credentials.
    pub fn get(&self, scope: &str, file: &str) -> Result<RequestBuilder> {
        let registry = self
            .setting(&format!("{scope}:registry"))
            .or(self.setting("registry"))
            .unwrap_or("https://registry.npmjs.org");
        let url = Url::parse(&format!(
            "{}/{scope}/{file}",
            registry.trim_end_matches('/')
        ))
        .context("npm's `registry` setting is not a URL")?;
        let request = self.client()?.get(url.clone());
        Ok(match self.authorization(&url) {
            Some(value) => request.header(http::header::AUTHORIZATION, value),
            None => request,
        })
    }

    /// Credentials are keyed by a start of the URL, such as `//host/path/:_authToken`.
    fn authorization(&self, url: &Url) -> Option<String> {
        let address = &url[Position::BeforeHost..Position::AfterPath];
        let mut starts = address
            .rmatch_indices('/')
            .flat_map(|(slash, _)| [&address[..=slash], &address[..slash]]);
        starts.find_map(|start| {
            let setting = |name| self.setting(&format!("//{start}:{name}"));
            if let Some(token) = setting("_authToken") {
                return Some(format!("Bearer {token}"));
            }
            let pair = setting("_auth").map(str::to_owned).or_else(|| {
                let password = BASE64_STANDARD.decode(setting("_password")?).ok()?;
                Some(
                    BASE64_STANDARD
                        .encode([setting("username")?.as_bytes(), b":", &password].concat()),
                )
            })?;
            Some(format!("Basic {pair}"))
        })
    }

    fn client(&self) -> Result<reqwest::Client> {
        let variable = |name| Some(self.environment.get(name)?.as_str()).filter(|v| !v.is_empty());
        let proxy = self.setting("https-proxy").or(self.setting("proxy"));
        let proxy = proxy.or_else(|| PROXY_VARIABLES.into_iter().find_map(variable));
        let proxy = proxy
            .map(Proxy::all)
            .transpose()
            .context("npm's proxy setting is not a URL")?;
        let exempt = self
            .setting("noproxy")
            .map_or_else(NoProxy::from_env, NoProxy::from_string);
        let extra = variable("NODE_EXTRA_CA_CERTS");
        // Like npm, pass over a file that is not there.
        let roots: Vec<_> = [self.setting("cafile"), extra]
            .into_iter()
            .filter_map(|path| Certificate::from_pem_bundle(&fs::read(path?).ok()?).ok())
            .flatten()
            .collect();
        // The pinned checksum still vouches for what arrives.
        let unverified = self
            .settings
            .get("strict-ssl")
            .is_some_and(|value| value == "false");
        build_with_roots(&[], || {
            let builder = reqwest::Client::builder()
                .connect_timeout(PATIENCE)
                .read_timeout(PATIENCE)
                .tls_certs_merge(roots.clone())
                .tls_danger_accept_invalid_certs(unverified);
            match proxy.clone() {
                Some(proxy) => builder.proxy(proxy.no_proxy(exempt.clone())),
                None => builder.no_proxy(),
            }
        })
    }
}

/// The folder above the one that holds `node`.
fn node_prefix() -> Option<PathBuf> {
    let node = env::split_paths(&env::var_os("PATH")?)
        .find_map(|folder| folder.join("node").canonicalize().ok())?;
    node.ancestors().nth(2).map(Path::to_owned)
}
