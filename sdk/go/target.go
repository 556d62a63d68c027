package holdgate

import (
	"cmp"
	"net"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
)

const defaultPort = "50051"

type target struct {
	address string
	tls     bool
}

// No error quotes the text, which may be a key that was put in the wrong place.
func parseTarget(text string) (target, error) {
	text = cmp.Or(strings.TrimSpace(text), "127.0.0.1")
	if strings.HasPrefix(text, "vf_") {
		return target{}, invalid("the target looks like an API key; it should be host:port")
	}
	if !strings.Contains(text, "://") {
		text = "//" + text
	}
	malformed := invalid("the target must be host:port, http://host:port or https://host:port")
	parsed, err := url.Parse(strings.TrimSuffix(text, "/"))
	if err != nil || parsed.Hostname() == "" || parsed.User != nil || parsed.Path+parsed.RawQuery+parsed.Fragment != "" {
		return target{}, malformed
	}
	host := parsed.Hostname()
	if strings.Contains(host, ":") && !strings.HasPrefix(parsed.Host, "[") {
		return target{}, malformed
	}
	port, secure := "443", true
	switch {
	case parsed.Scheme == "http":
		port, secure = "80", false
	case parsed.Scheme == "" && isLoopback(host):
		port, secure = defaultPort, false
	case parsed.Scheme != "" && parsed.Scheme != "https":
		return target{}, malformed
	}
	port = cmp.Or(parsed.Port(), port)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return target{}, malformed
	}
	return target{address: net.JoinHostPort(host, port), tls: secure}, nil
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || (err == nil && address.IsLoopback())
}

func parseAPIKey(text string) (string, error) {
	key := strings.TrimSpace(text)
	if key == "" {
		return "", invalid("there is no API key; pass one to New, or set HOLDGATE_API_KEY for FromEnv")
	}
	if strings.ContainsFunc(key, func(r rune) bool { return r < '!' || r > '~' }) {
		return "", invalid("the API key has a space or a character that no key has; copy it again")
	}
	return key, nil
}
