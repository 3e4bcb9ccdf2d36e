package plugin

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
)

// maxGreetingBytes bounds what is read from a program that is no plug-in.
const maxGreetingBytes = 16 << 20

// greeting is the line of JSON with which a plug-in begins.
type greeting struct {
	Protocol int                  `json:"protocol"`
	Methods  []declaration        `json:"methods"`
	Problems []problemDeclaration `json:"problems"`
	Measures []measureDeclaration `json:"measures"`
	Files    []string             `json:"files"`    // others that decide what it does
	Versions string               `json:"versions"` // of the interpreter and libraries that run it
	Error    string               `json:"error"`
}

// greet reads the greeting. Lines before it, as from a script that starts the
// plug-in, are passed on to standard error.
func (p *process) greet() (hello greeting, err error) {
	p.waiting.Store(true)
	defer p.waiting.Store(false)
	var line []byte
	for range maxGreetingBytes {
		b, err := p.replies.ReadByte()
		if err != nil {
			return hello, fmt.Errorf("before it had loaded, %w", p.lost())
		}
		line = append(line, b)
		switch {
		case b != '\n':
		case line[0] == '{' && bytes.Contains(line, []byte(`"protocol"`)):
			return p.parseGreeting(line)
		default:
			_, _ = os.Stderr.Write(line) // it is no part of any result
			line = line[:0]
		}
	}
	return hello, errors.New("it writes much, but no greeting; is it a plug-in?")
}

func (p *process) parseGreeting(line []byte) (hello greeting, err error) {
	err = json.Unmarshal(line, &hello)
	switch {
	case hello.Protocol != protocol && (err == nil || hello.Protocol != 0):
		return hello, fmt.Errorf("it speaks protocol %d, and this admmsim speaks %d", hello.Protocol, protocol)
	case err != nil:
		return hello, fmt.Errorf("its greeting is malformed: %w", err)
	case hello.Error != "":
		return hello, p.failure(hello.Error)
	case len(hello.Methods)+len(hello.Problems)+len(hello.Measures) == 0:
		return hello, errors.New("its greeting has no methods, problems or measures")
	}
	return hello, nil
}

// failure makes an error of what a plug-in says: one line, and then any details.
// Those are indented, like the lines of a stack.
func (p *process) failure(text string) error {
	summary, details, _ := strings.Cut(strings.TrimRight(text, "\n"), "\n")
	if details != "" {
		details = "\n\t" + strings.ReplaceAll(details, "\n", "\n\t")
	}
	if why := p.stopped.Load(); why != nil {
		return fmt.Errorf("%w%s", *why, details)
	}
	return errors.New(summary + details)
}
