package cluster

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"

	"github.com/admmsim/admmsim/bench"
	"github.com/admmsim/admmsim/internal/natsauth"
	"github.com/admmsim/admmsim/internal/work"
)

const secret = "hunter2"

func TestMissingPiecesGetClearErrors(t *testing.T) {
	t.Parallel()
	s := startServer(t, "jetstream: disabled")
	_, err := Connect(t.Context(), Options{URL: s.url})
	wantError(t, err, "no JetStream", "nats-server -js")

	s.kill()
	_, err = Connect(t.Context(), Options{URL: "nats://ada:" + secret + "@" + s.address})
	wantError(t, err, "cannot reach a NATS server at "+s.address)
	checkDiscreet(t, secret, fmt.Sprint(err))

	s = startServer(t, "")
	c := s.connect(Options{Patience: patience})
	wantError(t, c.Execute(t.Context(), "", []work.Job{{}}, nil, nil), "no worker answered", "admmsim worker")
}

func checkDiscreet(t *testing.T, secret, text string) {
	t.Helper()
	if strings.Contains(text, secret) {
		t.Errorf("the secret is in %q", text)
	}
}

func TestURLThatCannotBeReadIsNotRepeated(t *testing.T) {
	for _, shape := range []string{
		"nats://ada:%s/x@h", "nats://ada:1/%s@h", "nats://%s#@h", "nats://%s?@h", "nats://%s,x@h", "nats://ada:%s%%@h",
		"ada:%s@h:port", "nats://%s@", "%s://x@h", "nats://%s @h",
	} {
		if hosts, err := hostsOf(fmt.Sprintf(shape, secret)); err == nil {
			t.Errorf("%s is read as %s", shape, hosts)
		} else {
			checkDiscreet(t, secret, err.Error())
		}
	}
	if hosts, err := hostsOf("tls://ada:" + secret + "@a:1, nats://" + secret + "@[::1]:2,c"); hosts != "a:1,[::1]:2,c" {
		t.Errorf("the hosts are %q (%v)", hosts, err)
	}
}

// guard is a way to protect a server, with options that it takes and refuses.
type guard struct {
	settings      string
	right, wrong  Options // a URL here is only the part before the address
	secret, error string
}

func TestCredentialsWorkAndStaySecret(t *testing.T) {
	t.Parallel()
	token, password := "authorization {token: "+secret+"}", "authorization {user: ada, password: "+secret+"}"
	for name, g := range map[string]guard{
		"token":            {token, Options{Credentials: natsauth.Credentials{Token: secret}}, Options{URL: "nats://" + secret + "x@"}, secret, "refused the credentials"},
		"password":         {password, Options{URL: "nats://ada:" + secret + "@"}, Options{Credentials: natsauth.Credentials{User: "bob", Password: secret}}, secret, "refused the credentials"},
		"credentials file": operatorGuard(t),
		"NKey and TLS":     tlsGuard(t),
	} {
		t.Run(name, func(t *testing.T) {
			s := startServer(t, g.settings)
			g.right.URL, g.wrong.URL = g.right.URL+s.address, g.wrong.URL+s.address
			_, err := Connect(t.Context(), g.wrong)
			wantError(t, err, g.error)

			told := &process{}
			fmt.Fprintln(told, err)
			g.right.Workers, g.right.Note = 1, func(line string) { fmt.Fprintln(told, line) }
			c := s.connect(g.right)
			ctx, cancel := context.WithCancel(t.Context())
			var working sync.WaitGroup
			defer working.Wait()
			defer cancel()
			working.Go(func() { fmt.Fprintln(told, c.Work(ctx, Worker{})) })

			r, err := runSpread(ctx, c, onSampleFiles(bench.Experiment{Scheduler: "async", Rounds: 3}))
			must(t, err)
			must(t, json.NewEncoder(told).Encode(r))
			s.kill()
			eventually(t, "the loss of the server is noted", func() bool { return told.count("lost the NATS server") > 0 })
			checkDiscreet(t, g.secret, told.output())
		})
	}
}

// check is for calls that make keys and certificates, which do not fail.
func check[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, content, 0o600))
	return path
}

func operatorGuard(t *testing.T) guard {
	operator := check(nkeys.CreateOperator())
	system := check(nkeys.CreateAccount())
	account := check(nkeys.CreateAccount())
	user := check(nkeys.CreateUser())
	systemID := check(system.PublicKey())
	accountID := check(account.PublicKey())
	seed := check(user.Seed())
	claims := jwt.NewAccountClaims(accountID)
	claims.Limits.JetStreamLimits = jwt.JetStreamLimits{MemoryStorage: -1, DiskStorage: -1, Streams: -1, Consumer: -1}
	credentials := func(signer nkeys.KeyPair) Options {
		token := check(jwt.NewUserClaims(check(user.PublicKey())).Encode(signer))
		return Options{Credentials: natsauth.Credentials{CredentialsFile: writeFile(t, check(jwt.FormatUserConfig(token, seed)))}}
	}
	settings := fmt.Sprintf("operator: %q\nsystem_account: %s\nresolver: MEMORY\nresolver_preload {%[2]s: %q, %s: %q}",
		check(jwt.NewOperatorClaims(check(operator.PublicKey())).Encode(operator)),
		systemID, check(jwt.NewAccountClaims(systemID).Encode(operator)), accountID, check(claims.Encode(operator)))
	return guard{settings, credentials(account), credentials(check(nkeys.CreateAccount())), string(seed), "refused the credentials"}
}

// tlsGuard has one self-signed certificate serve as authority, server and client.
func tlsGuard(t *testing.T) guard {
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	template := &x509.Certificate{
		IsCA: true, BasicConstraintsValid: true, NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	cert := writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: check(x509.CreateCertificate(rand.Reader, template, template, public, private))}))
	key := writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: check(x509.MarshalPKCS8PrivateKey(private))}))
	user := check(nkeys.CreateUser())
	settings := fmt.Sprintf("tls {cert_file: %q, ca_file: %[1]q, key_file: %q, verify: true, timeout: 30}\nauthorization {users: [{nkey: %s}]}",
		cert, key, check(user.PublicKey()))
	right := Options{Credentials: natsauth.Credentials{CAFile: cert, CertFile: cert, KeyFile: key, NKeyFile: writeFile(t, check(user.Seed()))}}
	wrong := right
	wrong.Credentials.CAFile = ""
	return guard{settings, right, wrong, string(check(user.Seed())), "is not trusted"}
}
