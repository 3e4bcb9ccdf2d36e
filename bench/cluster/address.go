package cluster

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/nats-io/nats.go"
)

// errBadURL does not repeat the URL, as nobody can tell which part is secret.
var errBadURL = errors.New("--nats: expected a URL such as nats://host:4222; in a password or token, write / ? # , % as %2F %3F %23 %2C %25")

// hostsOf checks a list of URLs, and returns it without users, passwords and
// tokens. It refuses whatever the client would quote in an error, or would
// read as a host although it is part of a secret.
func hostsOf(list string) (string, error) {
	var hosts []string
	for item := range strings.SplitSeq(list, ",") {
		item = strings.TrimSpace(item)
		if !strings.Contains(item, "://") {
			if len(hosts) > 0 && strings.Contains(item, "@") {
				return "", errBadURL
			}
			item = "nats://" + item
		}
		u, err := url.Parse(item)
		if err != nil || u.Hostname() == "" || strings.Contains(u.Path, "@") || strings.ContainsAny(item, "?#") {
			return "", errBadURL
		}
		switch u.Scheme {
		case "nats", "tls", "ws", "wss":
			hosts = append(hosts, u.Host)
		default:
			return "", errBadURL
		}
	}
	return strings.Join(hosts, ","), nil
}

// explainRefusal words a failure to connect.
func (c *Cluster) explainRefusal(err error) error {
	var untrusted *tls.CertificateVerificationError
	switch text := strings.ToLower(err.Error()); {
	case strings.Contains(text, "authorization") || strings.Contains(text, "authentication"):
		return fmt.Errorf("the NATS server at %s refused the credentials (%w); check --creds, --nkey, --token, or --user and --password", c.hosts, err)
	case errors.As(err, &untrusted):
		return fmt.Errorf("the NATS server at %s is not trusted (%w); give its authority's certificate with --tlsca", c.hosts, err)
	case strings.Contains(text, "tls") || errors.Is(err, nats.ErrSecureConnWanted):
		return fmt.Errorf("no TLS connection to the NATS server at %s (%w); check --tlsca, --tlscert and --tlskey", c.hosts, err)
	}
	return fmt.Errorf("cannot reach a NATS server at %s (%w); check --nats, or start one with nats-server -js", c.hosts, err)
}
