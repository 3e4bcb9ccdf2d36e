package algorithms

import (
	"go/ast"
	"go/parser"
	"go/token"
	"reflect"
	"regexp"
	"testing"
)

// The documentation of an alias does not show the fields of its type, so its comment lists them.
func TestEveryFieldIsDocumented(t *testing.T) {
	file, err := parser.ParseFile(token.NewFileSet(), "method.go", nil, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	comments := map[string]string{}
	for _, declaration := range file.Decls {
		if d := declaration.(*ast.GenDecl); d.Tok == token.TYPE {
			comments[d.Specs[0].(*ast.TypeSpec).Name.Name] = d.Doc.Text()
		}
	}
	for _, alias := range []reflect.Type{reflect.TypeFor[Setting](), reflect.TypeFor[Plan](), reflect.TypeFor[Entry]()} {
		for field := range alias.Fields() {
			if !regexp.MustCompile(`\n\t(\w+, )?` + field.Name + `\b`).MatchString(comments[alias.Name()]) {
				t.Errorf("the comment of %s does not list %s", alias.Name(), field.Name)
			}
		}
	}
}
