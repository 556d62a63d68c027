//! The hosts that `host`, `hostaddr` and `port` list.

use std::{fmt, net::IpAddr, path::Path};

use anyhow::{Context, Result, bail, ensure};

use super::options::{Given, Options};

const DEFAULT_PORT: u16 = 5432;
/// Where Debian, Red Hat and Postgres's own build put the socket.
const SOCKET_FOLDERS: [&str; 2] = ["/var/run/postgresql", "/tmp"];

pub struct Host {
    /// A name, an address or a socket's folder.
    pub name: String,
    /// Dialled in place of the name, which is still what a certificate must show.
    pub address: Option<IpAddr>,
    pub port: u16,
}

impl Host {
    pub fn take_all(options: &mut Options) -> Result<Vec<Self>> {
        let [names, addresses, ports] = ["host", "hostaddr", "port"].map(|name| options.take(name));
        let count = items(&names).len().max(items(&addresses).len()).max(1);
        let item = |list: &Option<Given>, index: usize, shared: bool| match items(list).as_slice() {
            [] => Ok(None),
            [one] if shared => Ok(Some(one.to_string())),
            all if all.len() == count => {
                Ok(Some(all[index].to_owned()).filter(|it| !it.is_empty()))
            }
            all => bail!("{} lists {} for {count} hosts", source(list), all.len()),
        };
        let host = |index| {
            let address = item(&addresses, index, false)?.map(|text| text.parse());
            let address = (address.transpose().ok())
                .with_context(|| format!("{} must be an IP address", source(&addresses)))?;
            let port = item(&ports, index, true)?.map_or(Ok(DEFAULT_PORT), |text| text.parse());
            let port = port.ok().filter(|&port| port > 0).with_context(|| {
                let source = source(&ports);
                format!("{source} must be a number from 1 to 65535; in a password, write / as %2F and ? as %3F")
            })?;
            Self::new(item(&names, index, false)?, address, port)
        };
        (0..count).map(host).collect()
    }

    fn new(name: Option<String>, address: Option<IpAddr>, port: u16) -> Result<Self> {
        let name = match (name, address) {
            (Some(name), None) => name,
            (Some(name), Some(_)) if !name.starts_with('/') => name,
            (_, Some(address)) => address.to_string(),
            (None, None) => {
                let has_socket = |folder: &&str| Path::new(&socket(folder, port)).exists();
                let folder = SOCKET_FOLDERS.into_iter().find(has_socket);
                folder.unwrap_or("localhost").to_owned()
            }
        };
        ensure!(
            !name.starts_with('@'),
            "a host that starts with @, an abstract socket, is not supported; name the socket's folder"
        );
        Ok(Self {
            name,
            address,
            port,
        })
    }

    pub fn is_socket(&self) -> bool {
        self.name.starts_with('/')
    }
}

impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, port) = (self.name.escape_debug(), self.port);
        match self.address {
            _ if self.is_socket() => f.write_str(&socket(&name.to_string(), port)),
            Some(address) => write!(f, "{name}:{port} ({address})"),
            None if self.name.contains(':') => write!(f, "[{name}]:{port}"),
            None => write!(f, "{name}:{port}"),
        }
    }
}

fn socket(folder: &str, port: u16) -> String {
    format!("{folder}/.s.PGSQL.{port}")
}

fn items(list: &Option<Given>) -> Vec<&str> {
    let items = list.iter().flat_map(|list| list.value.split(','));
    items.map(str::trim).collect()
}

fn source(list: &Option<Given>) -> &str {
    list.as_ref().map_or("", |list| &list.source)
}
