package bench

import (
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/secret"
	"github.com/admmsim/admmsim/internal/spec"
	"github.com/admmsim/admmsim/internal/text"
)

// This file turns YAML's shapes into the text that flags take.

const nullTag = "!!null"

var errNoValue = errors.New("the value is missing; give one, or take the line out")

type pair struct {
	key   string
	line  int
	value *yaml.Node
}

func follow(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func pairsOf(mapping *yaml.Node) []pair {
	var pairs []pair
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		key := mapping.Content[i]
		pairs = append(pairs, pair{strings.TrimSpace(key.Value), key.Line, follow(mapping.Content[i+1])})
	}
	return pairs
}

func (p pair) setting() (migrate.Setting, error) {
	values, err := valuesOf(p.value)
	if err != nil {
		err = fmt.Errorf("%s: %w", p.key, err)
	}
	return migrate.Setting{Key: p.key, Values: values, Line: p.line}, err
}

// axesOf reads the value of the key vary.
func axesOf(node *yaml.Node) (axes []migrate.Setting, err error) {
	if node.Kind != yaml.MappingNode {
		return nil, errors.New("vary: expected a setting a line, each with its list, such as \"loss: [0, 0.1]\"")
	}
	for _, p := range pairsOf(node) {
		axis, err := p.setting()
		if err != nil {
			return nil, fmt.Errorf("vary: %w", err)
		}
		axes = append(axes, axis)
	}
	return axes, nil
}

// lineOfSecret finds the first key or value that has a URL with a password, or returns 0.
func lineOfSecret(node *yaml.Node) int {
	if secret.InURL(node.Value) {
		return node.Line
	}
	for _, child := range node.Content {
		if line := lineOfSecret(child); line > 0 {
			return line
		}
	}
	return 0
}

// valuesOf reads a value, or a list of them.
func valuesOf(node *yaml.Node) ([]string, error) {
	items := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		items = node.Content
	}
	values := make([]string, len(items))
	for i, item := range items {
		var err error
		switch item = follow(item); {
		case item.Tag == nullTag:
			err = errNoValue
		case item.Kind == yaml.ScalarNode:
			values[i] = item.Value
		case item.Kind == yaml.MappingNode:
			values[i], err = choiceOf(item)
		default:
			err = errors.New("expected a value or a list of values, found a list in a list")
		}
		if err == nil && text.Garbled(values[i]) {
			err = fmt.Errorf("cannot read %s; save the file as UTF-8", phrase.Quote(values[i]))
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

// choiceOf reads {name: burst, rate: 0.2} or {burst: {rate: 0.2}}.
func choiceOf(mapping *yaml.Node) (string, error) {
	var choice spec.Choice
	pairs := pairsOf(mapping)
	if len(pairs) == 1 && !strings.EqualFold(pairs[0].key, "name") {
		switch only := pairs[0]; {
		case only.value.Kind == yaml.MappingNode || only.value.Tag == nullTag:
			choice.Name, pairs = only.key, pairsOf(only.value)
		case strings.Contains(only.value.Value, "="): // a space after the colon of name:key=value
			return only.key + ":" + only.value.Value, nil
		}
	}
	for _, p := range pairs {
		value, err := parameterOf(p.value, "+")
		switch {
		case err != nil:
			return "", fmt.Errorf("%s: %w", p.key, err)
		case strings.EqualFold(p.key, "name"):
			choice.Name = value
		default:
			choice.Params = append(choice.Params, spec.Param{Key: p.key, Value: value})
		}
	}
	if choice.Name == "" {
		return "", errors.New("a mapping needs a name, as in {name: burst, rate: 0.2}")
	}
	return choice.String(), nil
}

// parameterOf reads a value, a list of agents, or a list of links, each of
// which may be a pair of agents.
func parameterOf(node *yaml.Node, separator string) (string, error) {
	switch {
	case node.Tag == nullTag:
		return "", errNoValue
	case node.Kind == yaml.ScalarNode:
		return node.Value, nil
	case node.Kind != yaml.SequenceNode || separator == "":
		return "", errors.New("expected a value or a list of names")
	}
	inner := map[string]string{"+": "-"}[separator]
	parts := make([]string, len(node.Content))
	for i, item := range node.Content {
		var err error
		if parts[i], err = parameterOf(follow(item), inner); err != nil {
			return "", err
		}
	}
	return strings.Join(parts, separator), nil
}
