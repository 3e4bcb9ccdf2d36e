package spec

import "reflect"

// TakesWhole reports whether the field holds a count.
func (f Field) TakesWhole() bool {
	t := f.value.Type()
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.Kind() == reflect.Int
}
