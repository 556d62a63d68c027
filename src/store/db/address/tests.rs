use std::fs;

use super::*;

const URL: &str = "postgres://u:hunter2@db/d";
const ROOT: &str = "-----BEGIN CERTIFICATE-----";

/// `variables` is as `PGHOST=a PGPORT=1`.
fn parse(url: &str, variables: &str) -> Result<Address> {
    Address::parse(url, &|wanted| {
        let mut all = variables.split(' ').filter_map(|it| it.split_once('='));
        let found = all.find(|(name, _)| *name == wanted);
        found.map(|(_, value)| value.to_owned())
    })
}

fn with(query: &str, variables: &str) -> Result<Address> {
    parse(&format!("{URL}?{query}"), variables)
}

fn modes(address: &Address) -> String {
    let ways = address.ways.iter();
    Vec::from_iter(ways.map(|way| format!("{:?}", way.options.get_ssl_mode()))).join(" ")
}

#[test]
fn every_form_of_host_is_read() {
    for (url, variables, expected) in [
        ("u@a/d", "", "a:5432"),
        ("a:1,b,[::1]:3/d", "PGPORT=9", "a:1 b:5432 [::1]:3"),
        ("/d?host=a,b&port=7", "", "a:7 b:7"),
        ("a?user=me@example.com", "", "a:5432"),
        ("u:p@ss?w#rd@a:1/d", "", "a:1"),
        ("u:p@/d?host=/run/pg", "", "/run/pg/.s.PGSQL.5432"),
        ("u@%2Frun%2Fpg:1,b/d", "", "/run/pg/.s.PGSQL.1 b:5432"),
        ("u@:1/d?host=/run/pg", "", "/run/pg/.s.PGSQL.1"),
        ("", "PGHOST=a,b PGPORT=1,2", "a:1 b:2"),
        ("a/d", "PGHOST=b PGPORT=2", "a:2"),
        ("a/d?hostaddr=10.0.0.1", "", "a:5432 (10.0.0.1)"),
    ] {
        let address = parse(&format!("postgresql://{url}"), variables).expect(url);
        let hosts = Vec::from_iter(address.ways.iter().map(|way| way.host.as_str()));
        assert_eq!(hosts.join(" "), expected, "{url}");
    }
}

#[test]
fn values_arrive_as_they_were_meant() {
    let url = "postgres://a%40b:p@ss@db/my%20db?password=a+b%26&options=-c+a%3D1&options[b]=2";
    let options = parse(url, "").unwrap().options_in_use();
    assert_eq!(options.get_username(), "a@b");
    assert_eq!(options.get_database(), Some("my db"));
    assert_eq!(options.to_url_lossy().password(), Some("a%2Bb%26"));
    assert!(options.get_options().unwrap().ends_with("-c a=1 -c b=2"));
    assert_eq!(options.get_application_name(), Some("holdgate"));
}

#[test]
fn each_way_of_asking_for_tls_gets_it() {
    let root = format!("sslrootcert={ROOT}");
    for (query, variables, expected) in [
        ("", "", "Prefer"),
        ("sslmode=allow", "", "Disable Require"),
        ("ssl=true", "", "Require"),
        ("requiressl=1", "", "Require"),
        ("ssl-mode=REQUIRE", "", "Require"),
        ("", "PGREQUIRESSL=1", "Require"),
        ("", "PGREQUIRESSL=1 PGSSLMODE=prefer", "Prefer"),
        ("sslmode=disable&ssl=true", "", "Require"),
        ("ssl=true&sslmode=disable", "", "Disable"),
        ("sslmode=verify-full&ssl=true", "", "VerifyFull"),
        ("ssl=true", "PGSSLMODE=disable", "Require"),
        ("ssl=true", "PGSSLMODE=verify-full", "VerifyFull"),
        ("sslrootcert=system", "", "VerifyFull"),
        ("", "PGSSLROOTCERT=system", "VerifyFull"),
        (&format!("ssl=true&{root}"), "", "VerifyCa"),
        ("sslmode=verify-ca", "", "VerifyFull"),
        ("sslmode=require", "PGSSLROOTCERT=", "Require"),
        (
            "sslmode=disable",
            "PGSSLROOTCERT=system PGCHANNELBINDING=require",
            "Disable",
        ),
        ("host=/run/pg,db&sslmode=require", "", "Disable Require"),
    ] {
        let address = with(query, variables).expect(query);
        assert_eq!(modes(&address), expected, "{query} {variables}");
    }
}

#[test]
fn the_files_in_the_home_folder_count() {
    let home = tempfile::tempdir().unwrap();
    let (folder, variables) = (
        home.path().join(".postgresql"),
        format!("HOME={}", home.path().display()),
    );
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("root.crt"), ROOT).unwrap();
    assert_eq!(
        modes(&with("sslmode=require", &variables).unwrap()),
        "VerifyCa"
    );

    fs::write(folder.join("root.crl"), "").unwrap();
    let error = with("sslmode=require", &variables).err().unwrap();
    assert!(error.to_string().contains("root.crl"));
}

#[test]
fn what_could_leave_the_connection_less_safe_is_refused_by_name() {
    for (query, variables, named) in [
        ("sslMode=require", "", "sslMode"),
        ("ssl_mode=verify-full&sslmode=require", "", "ssl_mode"),
        ("slmode=require", "", "slmode"),
        ("a=b&amp;sslmode=require", "", "amp;sslmode"),
        ("a=b?sslmode=require", "", "inside another"),
        ("sslmode%3Drequire", "", "inside another"),
        ("sslmode=requre", "", "sslmode"),
        ("sslmode=", "", "sslmode"),
        ("", "PGSSLMODE=requre", "PGSSLMODE"),
        ("ssl=1", "", "ssl in"),
        ("tls=true", "", "tls"),
        ("sslmode=require&sslaccept=strict", "", "sslaccept"),
        ("sslmode=require&sslrootcert=system", "", "sslrootcert"),
        ("sslrootcert=system", "PGSSLMODE=prefer", "sslrootcert"),
        ("sslmode=require&sslrootcert=/missing", "", "sslrootcert"),
        ("channel_binding=require", "", "channel_binding"),
        (
            "sslmode=require",
            "PGCHANNELBINDING=require",
            "PGCHANNELBINDING",
        ),
        ("gssencmode=require", "", "gssencmode"),
        ("require_auth=scram-sha-256", "", "require_auth"),
        ("sslnegotiation=direct", "", "sslnegotiation"),
        ("", "PGSERVICE=live", "PGSERVICE"),
        ("sslmode=verify-full&sslcrl=/list", "", "sslcrl"),
        ("ssl=true&ssl_min_protocol_version=TLSv1.3", "", "ssl_min"),
        ("host=/run/pg&requirepeer=postgres", "", "requirepeer"),
        ("host=@pg", "", "abstract socket"),
        ("host=a,b,c&port=1,2", "", "port"),
        ("port=hunter2", "", "port"),
        ("user=a%00b", "", "%-escape"),
    ] {
        let error = with(query, variables).err().expect(query).to_string();
        assert!(
            error.contains(named) && !error.contains("hunter2"),
            "{query}: {error}"
        );
    }
}

#[test]
fn the_rest_get_a_warning_unless_they_hold_anyway() {
    for (query, named) in [
        ("pgbouncer=true", "pgbouncer"),
        ("keepalives_idle=30", "keepalives_idle"),
        ("connect_timeout=soon", "connect_timeout"),
        ("target_session_attrs=standby", "target_session_attrs"),
        ("sslpassword=hunter2", "sslpassword"),
        ("ssl=false", "ssl in"),
        ("sslMode=disable", "sslMode"),
        ("sslrootcert=/unread", "sslrootcert"),
        ("sslmode=require&sslnegotiation=direct", "sslnegotiation"),
        (
            "sslmode=verify-full&channel_binding=require",
            "channel_binding",
        ),
    ] {
        let warnings = with(query, "").expect(query).warnings;
        let [warning] = warnings.as_slice() else {
            panic!("{query}: {warnings:?}")
        };
        assert!(
            warning.contains(named) && !warning.contains("hunter2"),
            "{warning}"
        );
    }
    let met = "channel_binding=prefer&gssencmode=disable&target_session_attrs=read-write\
               &connect_timeout=30&ssl_min_protocol_version=TLSv1.2&requirepeer=postgres";
    let address = with(met, "").unwrap();
    assert_eq!((address.warnings.len(), address.timeout.as_secs()), (0, 30));
}
