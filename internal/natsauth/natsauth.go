// Package natsauth is what a client shows to a NATS server. The flags and the
// variables are named as in NATS's own command.
package natsauth

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"
)

// Credentials may all be empty.
type Credentials struct {
	Token, User, Password     string
	CredentialsFile, NKeyFile string
	CAFile, CertFile, KeyFile string
	TLSFirst                  bool // shake hands before the server's greeting
}

type credential struct {
	value                *string
	flag, variable, help string
	isFile               bool
	option               nats.Option // nil if it is part of another's
}

func (c *Credentials) list() []credential {
	return []credential{
		{&c.CredentialsFile, "creds", "NATS_CREDS", "NATS credentials `FILE`", true, nats.UserCredentials(c.CredentialsFile)},
		{&c.NKeyFile, "nkey", "NATS_NKEY", "NATS NKey seed `FILE`", true, c.useNKey},
		{&c.Token, "token", "NATS_TOKEN", "NATS `TOKEN`", false, nats.Token(c.Token)},
		{&c.User, "user", "NATS_USER", "NATS user's `NAME`", false, nats.UserInfo(c.User, c.Password)},
		{&c.Password, "password", "NATS_PASSWORD", "NATS user's `PASSWORD`", false, nil},
		{&c.CAFile, "tlsca", "NATS_CA", "`FILE` of the authority that signed the NATS server's certificate", true, nats.RootCAs(c.CAFile)},
		{&c.CertFile, "tlscert", "NATS_CERT", "`FILE` of this client's certificate", true, nats.ClientCert(c.CertFile, c.KeyFile)},
		{&c.KeyFile, "tlskey", "NATS_KEY", "`FILE` of this client's key", true, nil},
	}
}

func (c *Credentials) useNKey(options *nats.Options) error {
	option, err := nats.NkeyOptionFromSeed(c.NKeyFile)
	if err != nil {
		return err
	}
	return option(options)
}

// AddFlags gives each credential its flag.
func (c *Credentials) AddFlags(set *pflag.FlagSet) {
	for _, item := range c.list() {
		set.StringVar(item.value, item.flag, "", item.help+" (or $"+item.variable+")") // not a default, which the help would show
	}
	set.BoolVar(&c.TLSFirst, "tlsfirst", false, "begin TLS before the NATS server's greeting")
}

// FillFromEnvironment takes from its variable each credential that is empty.
func (c *Credentials) FillFromEnvironment() {
	for _, item := range c.list() {
		*item.value = cmp.Or(*item.value, os.Getenv(item.variable))
	}
}

// Options returns the client's options, having tried each, so that a file at fault is named by its flag.
func (c *Credentials) Options() (options []nats.Option, err error) {
	if (c.CertFile == "") != (c.KeyFile == "") {
		return nil, errors.New("--tlscert and --tlskey go together; give both")
	}
	given := slices.DeleteFunc(c.list(), func(item credential) bool { return *item.value == "" })
	for _, item := range given {
		if !item.isFile {
			continue
		}
		// The name is not repeated, as it may be the secret itself, given by mistake.
		if _, err := os.Stat(*item.value); err != nil {
			return nil, fmt.Errorf("--%s: %w; give the path of the file, not what it holds", item.flag, errors.Unwrap(err))
		}
	}
	for _, item := range given {
		if item.option == nil {
			continue
		}
		if err := item.option(&nats.Options{}); err != nil {
			return nil, fmt.Errorf("--%s: %w", item.flag, err)
		}
		options = append(options, item.option)
	}
	if c.TLSFirst {
		options = append(options, nats.TLSHandshakeFirst())
	}
	return options, nil
}
