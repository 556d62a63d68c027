package holdgate

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestTargetUsesTLSUnlessLoopbackOrHTTP(t *testing.T) {
	for text, want := range map[string]target{
		"":                       {"127.0.0.1:50051", false},
		" LocalHost:7\n":         {"LocalHost:7", false},
		"127.9.9.9:7":            {"127.9.9.9:7", false},
		"[::1]:7":                {"[::1]:7", false},
		"gate.example":           {"gate.example:443", true},
		"127.0.0.1.example:7":    {"127.0.0.1.example:7", true},
		"HTTP://gate.example:7/": {"gate.example:7", false},
		"https://localhost:7":    {"localhost:7", true},
	} {
		if got, err := parseTarget(text); got != want || err != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"ftp://a:1", "a:b", "a:70000", "http://", "a:1/path", "u:p@a:1", "::1:7"} {
		if _, err := parseTarget(text); !errors.Is(err, ErrInvalidArgument) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestKeyIsNeverPrinted(t *testing.T) {
	for _, given := range [][2]string{{"", testKey + "\nx"}, {"", testKey + "é"}, {testKey, "x"}} {
		if _, err := New(given[0], given[1]); err == nil || strings.Contains(fmt.Sprintf("%#v", err), testKey) {
			t.Errorf("got %v", err)
		}
	}
	client, err := New("", testKey)
	check(t, err, nil)
	if text := fmt.Sprintf("%+v %#v %+v", client, client, client.Conn()); strings.Contains(text, testKey) {
		t.Error(text)
	}
}
