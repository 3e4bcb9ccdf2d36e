package spec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Choice is a name with the parameters given for it, all still text.
type Choice struct {
	Name   string
	Params []Param
}

// Param is one key=value pair.
type Param struct{ Key, Value string }

// cutKey reads "key=" at the start of a text. A key is a letter and then letters, digits, _ and -.
func cutKey(text string) (key, rest string, found bool) {
	const letters, blanks = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", " \t\n\f\r"
	text = strings.TrimLeft(text, blanks)
	rest = strings.TrimLeft(text, letters+"0123456789_-")
	key = text[:len(text)-len(rest)]
	rest, found = strings.CutPrefix(strings.TrimLeft(rest, blanks), "=")
	return key, rest, found && strings.IndexAny(key, letters) == 0
}

// Parse splits "name:key=value,key=value". A comma ends a value only where
// another "key=" follows, so a path may hold commas; a value in Go's double
// quotes may hold anything.
func Parse(text string) (Choice, error) {
	_, rest, _ := strings.Cut(text, ":")
	c := Choice{Name: NameOf(text)}
	if c.Name == "" {
		return c, fmt.Errorf("expected name or name:key=value, found %q", text)
	}
	for strings.Trim(rest, ", ") != "" {
		key, afterKey, found := cutKey(rest)
		if !found {
			return c, fmt.Errorf("expected key=value after %s:, found %q", c.Name, rest)
		}
		if _, twice := c.Get(key); twice {
			return c, fmt.Errorf("%s is given twice; keep one", key)
		}
		var value string
		value, rest = cutValue(strings.TrimSpace(afterKey))
		c.Params = append(c.Params, Param{key, value})
	}
	return c, nil
}

func cutValue(text string) (value, rest string) {
	if quoted, err := strconv.QuotedPrefix(text); err == nil && text[0] == '"' {
		value, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
		return value, strings.TrimPrefix(strings.TrimSpace(text[len(quoted):]), ",")
	}
	for i, r := range text {
		if r != ',' {
			continue
		}
		if _, _, keyFollows := cutKey(text[i+1:]); keyFollows || i == len(text)-1 {
			return strings.TrimSpace(text[:i]), text[i+1:]
		}
	}
	return text, ""
}

// String is the inverse of [Parse].
func (c Choice) String() string {
	var b strings.Builder
	b.WriteString(c.Name)
	separator := ":"
	for _, p := range c.Params {
		value := p.Value
		if strings.ContainsAny(value, `,"`) || value != strings.TrimSpace(value) {
			value = strconv.Quote(value)
		}
		b.WriteString(separator + p.Key + "=" + value)
		separator = ","
	}
	return b.String()
}

// Get returns a parameter's value. Keys match in any letter case.
func (c Choice) Get(key string) (string, bool) {
	if i := c.index(key); i >= 0 {
		return c.Params[i].Value, true
	}
	return "", false
}

// With returns a copy in which key has the value given.
func (c Choice) With(key, value string) Choice {
	c.Params = slices.Clone(c.Params)
	if i := c.index(key); i >= 0 {
		c.Params[i].Value = value
	} else {
		c.Params = append(c.Params, Param{key, value})
	}
	return c
}

// Without returns a copy that leaves the keys to their defaults.
func (c Choice) Without(keys ...string) Choice {
	c.Params = slices.DeleteFunc(slices.Clone(c.Params), func(p Param) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return strings.EqualFold(key, p.Key) })
	})
	return c
}

// NameOf returns the name with which the text of a choice begins.
func NameOf(text string) string {
	name, _, _ := strings.Cut(text, ":")
	return strings.ToLower(strings.TrimSpace(name))
}

func (c Choice) index(key string) int {
	return slices.IndexFunc(c.Params, func(p Param) bool { return strings.EqualFold(p.Key, key) })
}
