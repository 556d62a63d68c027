//! libpq's options, as the URL and the `PG` variables give them.

use std::collections::BTreeMap;

/// The variable that stands in for each option that the URL leaves out.
const VARIABLES: [(&str, &str); 13] = [
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("port", "PGPORT"),
    ("application_name", "PGAPPNAME"),
    ("client_encoding", "PGCLIENTENCODING"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("load_balance_hosts", "PGLOADBALANCEHOSTS"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("min_protocol_version", "PGMINPROTOCOLVERSION"),
    ("max_protocol_version", "PGMAXPROTOCOLVERSION"),
    ("krbsrvname", "PGKRBSRVNAME"),
    ("gsslib", "PGGSSLIB"),
    ("gssdelegation", "PGGSSDELEGATION"),
];
/// A URL that says `sslmode=disable` sets these aside: they are meant for another database.
const PROTECTION_VARIABLES: [(&str, &str); 16] = [
    ("sslmode", "PGSSLMODE"),
    ("requiressl", "PGREQUIRESSL"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcrl", "PGSSLCRL"),
    ("sslcrldir", "PGSSLCRLDIR"),
    ("sslcertmode", "PGSSLCERTMODE"),
    ("sslcompression", "PGSSLCOMPRESSION"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
    ("sslsni", "PGSSLSNI"),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
    ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("gssencmode", "PGGSSENCMODE"),
    ("require_auth", "PGREQUIREAUTH"),
    ("requirepeer", "PGREQUIREPEER"),
    ("service", "PGSERVICE"),
];

pub type Environment<'a> = &'a dyn Fn(&str) -> Option<String>;

/// What has yet to be acted on. Whatever is never taken was not honoured.
pub struct Options(BTreeMap<String, Given>);

pub struct Given {
    pub value: String,
    /// For messages, as `sslmode in DATABASE_URL` or `PGSSLMODE`.
    pub source: String,
}

impl Options {
    pub fn new(url: Vec<(String, String)>, environment: Environment) -> Self {
        let mut options = Self(BTreeMap::new());
        for (name, value) in url {
            options.add(&name, value);
        }
        let plain = (options.get("sslmode"))
            .is_some_and(|mode| mode.eq_ignore_ascii_case("disable"))
            && options.get("requiressl").is_none();
        let protections = PROTECTION_VARIABLES.iter().filter(|_| !plain);
        for &(name, variable) in VARIABLES.iter().chain(protections) {
            let outranked = name == "requiressl" && options.get("sslmode").is_some();
            let value = environment(variable).map(|value| value.trim().to_owned());
            if let Some(value) = value.filter(|value| !value.is_empty() && !outranked) {
                let source = variable.to_owned();
                let given = Given { value, source };
                options.0.entry(name.to_owned()).or_insert(given);
            }
        }
        options
    }

    /// The last of a name wins. The names with a hyphen are sqlx's.
    fn add(&mut self, written: &str, mut value: String) {
        let name = match written {
            "ssl-mode" => "sslmode",
            "ssl-root-cert" | "ssl-ca" => "sslrootcert",
            "ssl-cert" => "sslcert",
            "ssl-key" => "sslkey",
            "ssl" if value.eq_ignore_ascii_case("true") => {
                value = "1".to_owned();
                "requiressl"
            }
            name => name,
        };
        match (name, self.get("options")) {
            ("sslmode", _) => drop(self.take("requiressl")),
            ("options", Some(earlier)) => value = format!("{earlier} {value}"),
            _ => {}
        }
        // Anything else may be a piece of a password that was not escaped.
        let is_name = written.len() <= 40
            && (written.bytes())
                .all(|byte| byte.is_ascii_alphanumeric() || b"_-.; ".contains(&byte));
        let source = format!(
            "{} in DATABASE_URL",
            if is_name { written } else { "an option" }
        );
        self.0.insert(name.to_owned(), Given { value, source });
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(|given| given.value.as_str())
    }

    /// An empty value asks for the default.
    pub fn take(&mut self, name: &str) -> Option<Given> {
        self.0.remove(name).filter(|given| !given.value.is_empty())
    }

    pub fn take_all(&mut self, wanted: impl Fn(&str) -> bool) -> Vec<(String, Given)> {
        self.0.extract_if(.., |name, _| wanted(name)).collect()
    }
}
