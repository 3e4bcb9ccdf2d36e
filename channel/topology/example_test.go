package topology_test

import (
	"fmt"
	"log"

	"github.com/admmsim/admmsim/channel/topology"
)

func Example() {
	file := "Source,Target\nOslo,Rome\nRome,Bern\nBern,Rome\n"
	g, err := topology.Read("links.csv", []byte(file), func(note string) { fmt.Println(note) })
	if err != nil {
		log.Fatal(err)
	}
	rome, _ := g.Index("Rome")
	fmt.Printf("Rome has %d neighbours; λ₂ = %.2f; colours %v\n", g.Degree(rome), g.Spectrum().Connectivity, g.Colors())
	// Output:
	// links.csv: merged 1 repeated edge
	// Rome has 2 neighbours; λ₂ = 1.00; colours [0 0 1]
}
