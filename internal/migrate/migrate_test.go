package migrate

import (
	"reflect"
	"strings"
	"testing"
)

func one(key string, values ...string) Setting { return Setting{Key: key, Values: values} }

func TestAFileOfFormat1HasItsDefaultsSpeltOut(t *testing.T) {
	for name, c := range map[string]struct{ fixed, varied, wantFixed, wantVaried []Setting }{
		"the default method": {
			fixed:     []Setting{one("format", "1"), one("scheduler", "async:S=2")},
			wantFixed: []Setting{one("algorithm", "mb-adm:on-loss=heal"), one("scheduler", "async:S=2,bound=arrival")},
		},
		"asked for by key": {
			fixed:      []Setting{one("format", "2"), one("defaults", "1")},
			varied:     []Setting{one("algorithm", "d-admm", "tb-adm:on-loss=hold", "extra"), one("defaults", "1")},
			wantVaried: []Setting{one("algorithm", "d-admm:on-loss=heal", "tb-adm:on-loss=hold", "extra")},
		},
		"declined by key": {
			fixed:     []Setting{one("format", "1"), one("defaults", "2"), one("scheduler", "async")},
			wantFixed: []Setting{one("scheduler", "async")},
		},
		"no format": {fixed: []Setting{one("scheduler", "async")}, wantFixed: []Setting{one("scheduler", "async")}},
	} {
		fixed, varied, err := File(c.fixed, c.varied)
		if err != nil || !reflect.DeepEqual(fixed, c.wantFixed) || !reflect.DeepEqual(varied, c.wantVaried) {
			t.Errorf("%s: got %v and %v, %v", name, fixed, varied, err)
		}
	}
}

func TestAStudyIsOutdatedIfAnyOfItsRowsFollowedOldRules(t *testing.T) {
	for stored, want := range map[string]string{
		`{"format":1,"id":"a","study":{"base":{"agents":3},"vary":[{"key":"scheduler","values":["sync","async"]}],"seeds":2}}`: `{"format":1,"id":"a",` +
			`"study":{"base":{"agents":3,"algorithm":"mb-adm:on-loss=heal"},"seeds":2,"vary":[{"key":"scheduler","values":["sync","async:bound=arrival"]}]}}`,
		`{"format":2,"study":{"base":{"algorithm":"d-admm","defaults":1}}}`:           `{"format":2,"study":{"base":{"algorithm":"d-admm:on-loss=heal"},"vary":null}}`,
		`{"format":2,"study":{"base":{},"vary":[{"key":"defaults","values":["1"]}]}}`: `{"format":2,"study":{"base":{},"vary":[{"key":"defaults","values":["1"]}]}}`,
	} {
		if got, outdated, err := Study([]byte(stored)); err != nil || !outdated || string(got) != want {
			t.Errorf("%s became %s, outdated: %v, %v", stored, got, outdated, err)
		}
	}
}

func TestALaterFormatAsksForAnUpgrade(t *testing.T) {
	_, _, inFile := File([]Setting{one("format", "99")}, nil)
	_, _, inResult := Experiment(99, []byte(`{}`))
	_, _, inStudy := Study([]byte(`{"format":99}`))
	for _, err := range []error{inFile, inResult, inStudy} {
		if err == nil || !strings.Contains(err.Error(), "upgrade admmsim") {
			t.Errorf("got %v", err)
		}
	}
}
