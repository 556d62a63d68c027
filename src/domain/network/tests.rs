use super::*;

fn allows(networks: &str, address: &str) -> bool {
    let networks: AllowedNetworks = networks.parse().unwrap();
    networks.check_ip(address.parse().unwrap()).is_ok()
}

#[test]
fn special_ranges_are_closed_from_end_to_end() {
    let addresses = "0.0.0.0 0.255.255.255 10.0.0.0 10.255.255.255 100.64.0.0 100.127.255.255
        127.0.0.1 127.255.255.255 169.254.0.0 169.254.255.255 172.16.0.0 172.31.255.255 192.0.0.8
        192.0.2.1 192.88.99.1 192.168.0.0 192.168.255.255 198.18.0.0 198.19.255.255 198.51.100.1
        203.0.113.1 224.0.0.1 240.0.0.0 255.255.255.255
        :: ::1 ::10.0.0.1 100::1 2001::1 2001:1ff::1 2001:db8::1 3fff::1 5f00::1 fc00::1 fdff::1
        fe80::1 fec0::1 ff02::1
        ::ffff:127.0.0.1 ::ffff:0:10.0.0.1 64:ff9b::10.0.0.1 64:ff9b:1::1 2002:c0a8:101::1";
    for address in addresses.split_whitespace() {
        assert!(!allows("", address), "{address}");
    }
}

#[test]
fn their_public_neighbours_are_open() {
    let addresses = "1.0.0.0 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 128.0.0.0
        172.15.255.255 172.32.0.0 192.169.0.0 198.20.0.0 223.255.255.255 2001:200::1 2a00::1
        ::ffff:11.0.0.1 64:ff9b::11.0.0.1 2002:b00:1::1";
    for address in addresses.split_whitespace() {
        assert!(allows("", address), "{address}");
    }
}

#[test]
fn the_setting_opens_only_what_it_names() {
    let setting = " 10.1.2.3/16, ,192.168.0.7,fd00::/8,::ffff:172.16.0.0/120,";
    for address in [
        "10.1.0.0",
        "::ffff:10.1.9.9",
        "192.168.0.7",
        "fd00::1",
        "172.16.0.9",
    ] {
        assert!(allows(setting, address), "{address}");
    }
    for address in [
        "10.2.0.0",
        "192.168.0.8",
        "fc00::1",
        "172.16.1.0",
        "64:ff9b::10.1.0.1",
    ] {
        assert!(!allows(setting, address), "{address}");
    }
    assert!(!allows("::/0", "::ffff:127.0.0.1"));
}

#[test]
fn a_bad_network_is_named() {
    for item in ["10.0.0.0/33", "localhost", "10.0.0"] {
        let error = format!("::1,{item}")
            .parse::<AllowedNetworks>()
            .unwrap_err();
        assert!(error.message.contains(item), "{error}");
    }
}

#[test]
fn loopback_is_recognised_in_every_spelling() {
    let hosts = "127.0.0.1 127.1 2130706433 0x7f.1 0177.0.0.1 127.0.0.1. %31%32%37.0.0.1 [::1]
        [::ffff:7f00:1] localhost LOCALHOST. api.localhost";
    for host in hosts.split_whitespace() {
        let url = format!(" http://{host}:8080/v1\n");
        let error = AllowedNetworks::default().check_url(&url).unwrap_err();
        assert_eq!(error.reason, Reason::AddressNotAllowed, "{host}");
        assert!(error.message.contains("HOLDGATE_ALLOW_NETWORKS"));
        let open = AllowedNetworks::default().with_loopback();
        assert_eq!(open.check_url(&url).unwrap().path(), "/v1");
    }
}

#[test]
fn a_url_is_plain_http_of_bounded_length() {
    let check = |url: &str| AllowedNetworks::default().check_url(url);
    for url in [
        "",
        "example.com/secret",
        "example.com:8080/secret",
        "ftp://example.com/secret",
        "https://",
        "https://me:secret@example.com",
        "https://example.com/#secret",
    ] {
        let error = check(url).unwrap_err();
        assert_eq!(error.reason, Reason::InvalidArgument, "{url}");
        assert!(!error.message.contains("secret"), "{error}");
    }
    let longest = format!("{:a<MAX_URL_BYTES$}", "HTTPS://localhost.example.com/?q=");
    assert!(check(&longest).is_ok());
    let error = check(&format!("{longest}a")).unwrap_err();
    assert_eq!(error.reason, Reason::LimitExceeded);
}
