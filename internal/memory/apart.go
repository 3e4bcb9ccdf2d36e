package memory

import "reflect"

// Apart returns the bytes that a holds and does not share with its twin b, which was made in
// the same way. It cannot see into maps, functions and channels.
func Apart[T any](a, b T) int64 {
	return twins{}.apart(reflect.ValueOf(&a).Elem(), reflect.ValueOf(&b).Elem())
}

// twins walks two values side by side. It holds the addresses that it has counted.
type twins map[uintptr]bool

// apart counts what lies behind a, and not a itself.
func (t twins) apart(a, b reflect.Value) (bytes int64) {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return 0
	}
	switch a.Kind() {
	case reflect.Interface:
		return t.apart(a.Elem(), b.Elem())
	case reflect.Struct:
		for i := range a.NumField() {
			bytes += t.apart(a.Field(i), b.Field(i))
		}
	case reflect.Pointer:
		if t.isNew(a, b) {
			return int64(a.Type().Elem().Size()) + t.apart(a.Elem(), b.Elem())
		}
	case reflect.Slice:
		if a.Len() > 0 && t.isNew(a, b) {
			return int64(a.Len())*int64(a.Type().Elem().Size()) + t.elements(a, b)
		}
	case reflect.Array:
		return t.elements(a, b)
	}
	return bytes
}

func (t twins) elements(a, b reflect.Value) (bytes int64) {
	if a.Type().Elem().Kind() <= reflect.Complex128 { // plain numbers
		return 0
	}
	for i := range min(a.Len(), b.Len()) {
		bytes += t.apart(a.Index(i), b.Index(i))
	}
	return bytes
}

func (t twins) isNew(a, b reflect.Value) bool {
	at := a.Pointer()
	isNew := at != 0 && at != b.Pointer() && !t[at]
	t[at] = true
	return isNew
}
