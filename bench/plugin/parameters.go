package plugin

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/admmsim/admmsim/internal/phrase"
	"github.com/admmsim/admmsim/internal/spec"
)

// parameter is one of a method's or a problem's, as the greeting describes it.
type parameter struct {
	Name     string   `json:"name"`
	Type     string   `json:"type"`
	Default  string   `json:"default"` // as a user would write it
	Help     string   `json:"help"`
	Positive bool     `json:"positive"`
	Choices  []string `json:"choices"`
	Tune     bool     `json:"tune"`
}

var (
	validKey    = regexp.MustCompile(`^[A-Za-z][\w-]*$`)
	validChoice = regexp.MustCompile(`^[a-z0-9_.+-]+$`)

	parameterTypes = map[string]reflect.Type{
		"real": reflect.TypeFor[float64](), "integer": reflect.TypeFor[int](),
		"boolean": reflect.TypeFor[bool](), "text": reflect.TypeFor[string](),
	}
)

// parameterStruct builds the tagged struct that a Go method would declare, so that
// parsing, listing and storing work alike. The function returned makes one with the defaults.
func parameterStruct(parameters []parameter) (func() reflect.Value, error) {
	var fields []reflect.StructField
	var defaults spec.Choice
	for i, p := range parameters {
		if slices.ContainsFunc(parameters[:i], func(q parameter) bool { return strings.EqualFold(p.Name, q.Name) }) {
			return nil, fmt.Errorf("two parameters are named %s, as letter case does not count", p.Name)
		}
		tag, err := p.tag()
		if err != nil {
			return nil, fmt.Errorf("parameter %s: %w", phrase.Quote(p.Name), err)
		}
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("P", i), Type: parameterTypes[p.Type], Tag: tag})
		if p.Default != "" || p.Type != "text" {
			defaults = defaults.With(p.Name, p.Default)
		}
	}
	model := reflect.New(reflect.StructOf(fields))
	if err := spec.Decode(defaults, model.Interface()); err != nil {
		return nil, fmt.Errorf("the default of %w", err)
	}
	return func() reflect.Value {
		fresh := reflect.New(model.Type().Elem())
		fresh.Elem().Set(model.Elem())
		return fresh
	}, nil
}

func (p parameter) tag() (reflect.StructTag, error) {
	var rules []string
	switch {
	case !validKey.MatchString(p.Name):
		return "", errors.New("a name begins with one of the letters a to z, and goes on with those, digits, - and _")
	case strings.EqualFold(p.Name, "file"):
		return "", errors.New("that name is kept for files that admmsim reads itself; choose another")
	case parameterTypes[p.Type] == nil:
		return "", spec.Unknown("type", p.Type, []string{"real", "integer", "boolean", "text"})
	case len(p.Choices) > 0 && p.Type != "text":
		return "", errors.New("only a text can have choices")
	case slices.ContainsFunc(p.Choices, func(choice string) bool { return !validChoice.MatchString(choice) }):
		return "", errors.New("each choice must be one word in lower case")
	case p.Tune && p.Type != "real" && p.Type != "integer":
		return "", errors.New("only a number can be tuned")
	case len(p.Choices) == 1:
		return "", errors.New("choices must be at least two")
	case len(p.Choices) > 1:
		rules = append(rules, strings.Join(p.Choices, "|"))
	}
	if p.Positive {
		rules = append(rules, "positive")
	}
	if p.Tune {
		rules = append(rules, "tuned")
	}
	return reflect.StructTag(fmt.Sprintf("param:%q help:%q is:%q", p.Name, p.Help, strings.Join(rules, ","))), nil
}

// arguments writes the fields of a struct of parameters, in their order.
func (e *encoder) arguments(parameters reflect.Value) {
	for _, value := range parameters.Elem().Fields() {
		switch value.Kind() {
		case reflect.Float64:
			e.real(value.Float())
		case reflect.Int:
			e.word(uint64(value.Int()))
		case reflect.Bool:
			e.boolean(value.Bool())
		default:
			e.text(value.String())
		}
	}
}
