//! Which addresses an outbound call may reach.

use std::{
    net::{IpAddr, Ipv4Addr, Ipv6Addr},
    str::FromStr,
};

use ipnet::{IpNet, Ipv4Net, Ipv6Net};
use url::{Host, Url};

use super::error::{Error, Reason, Result};

const MAX_URL_BYTES: usize = 2048;

const LOOPBACK_V4: Ipv4Net = v4([127, 0, 0, 0], 8);
const LOOPBACK_V6: Ipv6Net = Ipv6Net::new_assert(Ipv6Addr::LOCALHOST, 128);

/// IANA's special-purpose registry, with multicast and Azure's host endpoint.
const SPECIAL_V4: [Ipv4Net; 19] = [
    v4([0, 0, 0, 0], 8),
    v4([10, 0, 0, 0], 8),
    v4([100, 64, 0, 0], 10),
    LOOPBACK_V4,
    v4([168, 63, 129, 16], 32),
    v4([169, 254, 0, 0], 16),
    v4([172, 16, 0, 0], 12),
    v4([192, 0, 0, 0], 24),
    v4([192, 0, 2, 0], 24),
    v4([192, 31, 196, 0], 24),
    v4([192, 52, 193, 0], 24),
    v4([192, 88, 99, 0], 24),
    v4([192, 168, 0, 0], 16),
    v4([192, 175, 48, 0], 24),
    v4([198, 18, 0, 0], 15),
    v4([198, 51, 100, 0], 24),
    v4([203, 0, 113, 0], 24),
    v4([224, 0, 0, 0], 4),
    v4([240, 0, 0, 0], 4),
];

/// All other IPv6 space is local, multicast or unassigned.
const GLOBAL_V6: Ipv6Net = v6([0x2000, 0, 0], 3);
const SPECIAL_WITHIN_GLOBAL_V6: [Ipv6Net; 4] = [
    v6([0x2001, 0, 0], 23),
    v6([0x2001, 0xdb8, 0], 32),
    v6([0x2620, 0x4f, 0x8000], 48),
    v6([0x3fff, 0, 0], 20),
];
const NAT64: Ipv6Net = v6([0x64, 0xff9b, 0], 96);
const SIX_TO_FOUR: Ipv6Net = v6([0x2002, 0, 0], 16);

const fn v4([a, b, c, d]: [u8; 4], prefix: u8) -> Ipv4Net {
    Ipv4Net::new_assert(Ipv4Addr::new(a, b, c, d), prefix)
}

const fn v6([a, b, c]: [u16; 3], prefix: u8) -> Ipv6Net {
    Ipv6Net::new_assert(Ipv6Addr::new(a, b, c, 0, 0, 0, 0, 0), prefix)
}

/// The special ranges that this installation has opened. Public addresses are always open.
#[derive(Clone, Debug, Default)]
pub struct AllowedNetworks(Vec<IpNet>);

impl AllowedNetworks {
    pub fn with_loopback(mut self) -> Self {
        self.0
            .extend([IpNet::V4(LOOPBACK_V4), IpNet::V6(LOOPBACK_V6)]);
        self
    }

    pub fn check_ip(&self, address: IpAddr) -> Result<()> {
        let address = address.to_canonical();
        if is_public(address) || self.0.iter().any(|network| network.contains(&address)) {
            return Ok(());
        }
        Err(Error::new(
            Reason::AddressNotAllowed,
            format!(
                "{address} is a loopback, private or otherwise special address. To let Holdgate \
                 call it, add {} or a wider network to HOLDGATE_ALLOW_NETWORKS.",
                IpNet::from(address)
            ),
        ))
    }

    /// Parses a URL that is to be called later. Its host name is checked again at every call,
    /// when it has been resolved.
    pub fn check_url(&self, text: &str) -> Result<Url> {
        let url = parse_url(text.trim()).map_err(|error| error.about("url"))?;
        let allowed = match url.host() {
            Some(Host::Domain(name)) if is_localhost(name) => self
                .check_ip(Ipv6Addr::LOCALHOST.into())
                .or_else(|_| self.check_ip(Ipv4Addr::LOCALHOST.into())),
            _ => self.check_literal_host(&url),
        };
        allowed.map(|()| url).map_err(|error| error.about("url"))
    }

    /// Checks a host that is written as an address, and so never reaches a resolver.
    pub fn check_literal_host(&self, url: &Url) -> Result<()> {
        match url.host() {
            Some(Host::Ipv4(address)) => self.check_ip(address.into()),
            Some(Host::Ipv6(address)) => self.check_ip(address.into()),
            Some(Host::Domain(_)) | None => Ok(()),
        }
    }
}

impl FromStr for AllowedNetworks {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.split(|c: char| c == ',' || c.is_whitespace())
            .filter(|item| !item.is_empty())
            .map(parse_network)
            .collect::<Result<_>>()
            .map(Self)
    }
}

fn parse_network(item: &str) -> Result<IpNet> {
    let network = item
        .parse::<IpNet>()
        .or_else(|_| item.parse::<IpAddr>().map(IpNet::from))
        .map_err(|_| {
            Error::invalid(format!(
                "{item:?} is not a network. Write CIDRs or addresses with commas between them, \
                 such as 10.0.0.0/8,::1."
            ))
        })?;
    // IPv4-mapped addresses are compared in their IPv4 form.
    Ok(match (network, network.network().to_canonical()) {
        (IpNet::V6(mapped), IpAddr::V4(address)) => {
            Ipv4Net::new_assert(address, mapped.prefix_len() - 96).into()
        }
        _ => network,
    })
}

/// No message quotes the URL, since many carry a secret.
fn parse_url(text: &str) -> Result<Url> {
    const FORM: &str = "Write it as https://host/path or http://host/path.";
    if text.len() > MAX_URL_BYTES {
        return Err(Error::new(
            Reason::LimitExceeded,
            format!("The URL is longer than the limit of {MAX_URL_BYTES} bytes. Shorten it."),
        ));
    }
    let url = Url::parse(text)
        .map_err(|cause| Error::invalid(format!("The URL is not valid: {cause}. {FORM}")))?;
    if !matches!(url.scheme(), "http" | "https") {
        return Err(Error::invalid(format!(
            "The URL is not an HTTP one. {FORM}"
        )));
    }
    if !url.username().is_empty() || url.password().is_some() {
        return Err(Error::invalid(
            "The URL holds a user name or password. Take it out, and send credentials in a header.",
        ));
    }
    if url.fragment().is_some() {
        return Err(Error::invalid(
            "The URL has a fragment, which is never sent. Remove the # and what follows it.",
        ));
    }
    Ok(url)
}

fn is_localhost(name: &str) -> bool {
    name.trim_end_matches('.').rsplit('.').next() == Some("localhost")
}

fn is_public(address: IpAddr) -> bool {
    let public_v4 = |address: Ipv4Addr| !SPECIAL_V4.iter().any(|range| range.contains(&address));
    // A gateway passes these on to the IPv4 address inside them.
    let embedded =
        |address: Ipv6Addr, shift: u32| Ipv4Addr::from((address.to_bits() >> shift) as u32);
    match address {
        IpAddr::V4(address) => public_v4(address),
        IpAddr::V6(address) if NAT64.contains(&address) => public_v4(embedded(address, 0)),
        IpAddr::V6(address) if SIX_TO_FOUR.contains(&address) => public_v4(embedded(address, 80)),
        IpAddr::V6(address) => {
            GLOBAL_V6.contains(&address)
                && !SPECIAL_WITHIN_GLOBAL_V6
                    .iter()
                    .any(|range| range.contains(&address))
        }
    }
}

#[cfg(test)]
mod tests;
