package spec

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Field is one declared parameter of a model.
type Field struct {
	Key   string
	Help  string
	Auto  string // how a derived default is found
	rules []string
	value reflect.Value
}

// wrapper is a model whose tagged fields are in another struct.
type wrapper interface{ TaggedStruct() any }

// Fields lists the parameters of a model, which is a pointer to a struct. Any
// other value has none.
func Fields[Model any](model Model) []Field {
	var tagged any = model
	if w, ok := tagged.(wrapper); ok {
		tagged = w.TaggedStruct()
	}
	v := reflect.Indirect(reflect.ValueOf(tagged))
	if v.Kind() != reflect.Struct || !v.CanAddr() {
		return nil
	}
	var fields []Field
	for _, f := range reflect.VisibleFields(v.Type()) {
		if key := f.Tag.Get("param"); key != "" {
			fields = append(fields, Field{
				Key: key, Help: f.Tag.Get("help"), Auto: f.Tag.Get("auto"),
				rules: strings.Split(f.Tag.Get("is"), ","), value: v.FieldByIndex(f.Index),
			})
		}
	}
	return fields
}

// Decode sets a model's parameters from a choice.
func Decode[Model any](c Choice, model Model) error { return Assign(c, Fields(model)) }

// Assign is [Decode] for fields gathered from several structs.
func Assign(c Choice, fields []Field) error {
	keys := make([]string, len(fields))
	for i, f := range fields {
		keys[i] = f.Key
	}
	for _, p := range c.Params {
		i := slices.IndexFunc(keys, func(key string) bool { return strings.EqualFold(key, p.Key) })
		if i < 0 {
			return Unknown("parameter", p.Key, keys)
		}
		if err := fields[i].set(p.Value); err != nil {
			return fmt.Errorf("%s: %w", keys[i], err)
		}
	}
	for _, f := range fields {
		if _, given := c.Get(f.Key); f.Is("required") && !given {
			return fmt.Errorf("%s needs %s= (%s)", c.Name, f.Key, f.Help)
		}
	}
	return nil
}

// Encode writes a model's parameters so that [Decode] restores every bit.
func Encode[Model any](name string, model Model) Choice { return Collect(name, Fields(model)) }

// Collect is [Encode] for fields gathered from several structs.
func Collect(name string, fields []Field) Choice {
	c := Choice{Name: name}
	for _, f := range fields {
		if text := f.Text(); text != "" {
			c.Params = append(c.Params, Param{f.Key, text})
		}
	}
	return c
}

// Is reports whether the field has a rule.
func (f Field) Is(rule string) bool { return slices.Contains(f.rules, rule) }

// Words lists the values allowed, or is nil if the field is not of that kind.
func (f Field) Words() []string {
	for _, rule := range f.rules {
		if strings.Contains(rule, "|") {
			return strings.Split(rule, "|")
		}
	}
	return nil
}

// Text is the field's value, or "" if it has none yet.
func (f Field) Text() string {
	if f.value.IsZero() && (f.Auto != "" || f.Is("positive") || f.value.Kind() == reflect.Pointer) {
		return ""
	}
	switch v := reflect.Indirect(f.value).Addr().Interface().(type) {
	case encoding.TextMarshaler:
		text, _ := v.MarshalText() // a value that was parsed can be written
		return string(text)
	case *float64:
		return strconv.FormatFloat(*v, 'g', -1, 64)
	}
	return fmt.Sprint(reflect.Indirect(f.value).Interface())
}

// Type is that of the field's value.
func (f Field) Type() reflect.Type {
	if f.value.Kind() == reflect.Pointer {
		return f.value.Type().Elem()
	}
	return f.value.Type()
}

// Number is the field's value, if that is a float64 or an int.
func (f Field) Number() (x float64, ok bool) {
	switch v := reflect.Indirect(f.value); {
	case v.CanFloat():
		return v.Float(), true
	case v.Kind() == reflect.Int:
		return float64(v.Int()), true
	}
	return 0, false
}

// Vary gives one model's fields the values of another's of the same type, and then
// makes the changes. A change with no value leaves its parameter at the default.
func Vary(fresh, old []Field, changes ...Param) error {
	for i, f := range fresh {
		value, changed := Choice{Params: changes}.Get(f.Key)
		switch source := old[i].value; {
		case changed && value != "":
			if err := f.set(value); err != nil {
				return fmt.Errorf("%s: %w", f.Key, err)
			}
		case changed:
		case source.Kind() == reflect.Pointer && !source.IsNil():
			f.value.Set(reflect.New(source.Type().Elem()))
			f.value.Elem().Set(source.Elem())
		default:
			f.value.Set(source)
		}
	}
	return nil
}

// IsPath reports whether a value of the field names a file. With the rule "or-count" a whole number
// does not, and with a rule such as "or-case" that word does not.
func (f Field) IsPath(value string) bool {
	_, err := strconv.Atoi(value)
	isCount := err == nil && f.Is("or-count")
	return f.Is("file") && value != "" && !isCount && !f.Is("or-"+value)
}

// WithPaths returns a copy in which the parameters that the fields tag as files are changed.
func (c Choice) WithPaths(fields []Field, change func(path string) string) Choice {
	for _, f := range fields {
		if path, _ := c.Get(f.Key); f.IsPath(path) {
			c = c.With(f.Key, change(path))
		}
	}
	return c
}

func (f Field) set(text string) error {
	if text == "" {
		return errors.New("the value is missing")
	}
	if f.value.Kind() == reflect.Pointer {
		f.value.Set(reflect.New(f.value.Type().Elem()))
	}
	target := reflect.Indirect(f.value)
	var number float64
	var err error
	switch v := target.Addr().Interface().(type) {
	case encoding.TextUnmarshaler:
		return v.UnmarshalText([]byte(text))
	case *bool:
		*v, err = Bool(text)
		return err
	case *time.Duration:
		*v, err = Duration(text)
		number = float64(*v)
	case *int:
		*v, err = Whole(text)
		number = float64(*v)
	case *float64:
		if f.Is("probability") {
			*v, err = Probability(text)
		} else {
			*v, err = Number(text)
		}
		number = *v
	default:
		return f.setString(target, text)
	}
	switch {
	case err != nil:
		return err
	case f.Is("positive") && number <= 0:
		return fmt.Errorf("must be above 0, found %s", text)
	case f.Is("nonnegative") && number < 0:
		return fmt.Errorf("cannot be negative, found %s", text)
	}
	return nil
}

func (f Field) setString(target reflect.Value, text string) error {
	if target.Kind() != reflect.String {
		return fmt.Errorf("a parameter cannot have the type %s", target.Type())
	}
	if words := f.Words(); words != nil {
		text = strings.ToLower(text)
		if !slices.Contains(words, text) {
			return Unknown("value", text, words)
		}
	}
	target.SetString(text)
	return nil
}
