package bench

import (
	"slices"

	"github.com/admmsim/admmsim/internal/choice"
	"github.com/admmsim/admmsim/internal/migrate"
	"github.com/admmsim/admmsim/internal/spec"
)

// The catalogue's listing, which package choice makes.
type (
	Item      = choice.Item
	Parameter = choice.Parameter
)

// Kinds lists the parts of the catalogue.
func Kinds() []string { return choice.Kinds() }

// Catalogue lists the items of one of the [Kinds].
func Catalogue(kind string) ([]Item, error) {
	if !slices.Contains(Kinds(), kind) {
		return nil, &InputError{Err: spec.Unknown("kind", kind, Kinds())}
	}
	return choice.List(kind)
}

// ScopeParameters lists the parameters that every fault takes besides its own.
func ScopeParameters() []Parameter { return choice.ScopeParameters() }

// Format is the version of what is stored.
const Format = migrate.Format
