package graph_test

import (
	"testing"

	"github.com/admmsim/admmsim/channel/topology"
)

func TestAStrayByteOutsideTheNamesDoesNoHarm(t *testing.T) {
	for _, content := range []string{
		"# Z\xfcrich\na b\n",
		"\uFEFFfrom,to,L\xe4nge\na,b,gro\xdf\n",
		"graph [ node [ id \"a\" label \"Z\xfcrich\" ] node [ id \"b\" ] edge [ source \"a\" target \"b\" ] ]",
		"\uFEFF<graphml><desc>\xfc</desc><graph><node id='a'/><node id='b'/><edge source='a' target='b'/></graph></graphml>",
		"graph { a -- b [label=\"\xfc\"] }",
	} {
		g, err := topology.Read("f", []byte(content), nil)
		if err != nil || describe(g) != "a-b" || g.Label(0) != "a" {
			t.Errorf("%q: got %v, %v", content, g, err)
		}
	}
}

func TestAGarbledNameOrHeadingThatIsUsedIsRefused(t *testing.T) {
	for content, choice := range map[string]string{
		"Z\xfcrich Bern\nZ\xf6rich Bern\n":  "file:path=f",
		"Anf\xe4nger,Ziel\n1,2\n2,3\n":      "file:path=f",
		"graph { \"\xfc\" -- b }":           "file:path=f",
		"graph { Z\xfcrich -- b }":          "file:path=f",
		"id,lat (\xb0),lon (\xb0)\na,1,2\n": "positions:file=f",
		"id,x,y\nZ\xfcrich,1,2\n":           "positions:file=f",
		"from,to,pdr\nZ\xfcrich,Bern,0.5\n": "measured:file=f",
	} {
		_, err := model(t, choice).Build(holding(content))
		wantError(t, err, "save the file as UTF-8")
	}
}
