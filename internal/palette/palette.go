// Package palette gives each method one colour, for every figure and the live page.
package palette

import (
	"fmt"
	"hash/fnv"
	"image/color"
	"math"
	"slices"

	"github.com/admmsim/admmsim/internal/spec"
)

// colors begins with the seven of Okabe and Ito (2008) for colour-blind readers, less
// their yellow, which is lost on white. The later ones are harder to tell apart, so
// curves differ in line and marker too.
var colors = []uint32{
	0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000,
	0x882255, 0x999933, 0x332288, 0x8c510a, 0x808080, 0x11661f, 0x9440d8, 0xee2277,
	0x00b5b8, 0x6fbf1f, 0xb2181b, 0x4d6a7a, 0xc9a27e, 0x005f5f, 0xff8c78, 0x9a8fe0,
	0x5c5c00, 0xf06fe0, 0x3355ff, 0x72c9a0, 0xc9b800, 0x4a2c1a, 0xe0301e, 0x6a1b9a,
}

// families list the methods in the order of their colours, the most compared first.
// They solve different problems, so they seldom meet in a figure. Users' papers
// depend on these colours: add a method only at the end.
var families = [][]string{{
	"mb-adm", "relaxed-admm", "tb-adm", "auto-admm", "d-admm", "async-admm", "gradient-tracking",
	"extra", "diffusion", "nids", "push-sum", "subgradient", "self-healing", "robust-tracking", "push-pull",
	"newton-consensus", "lt-admm", "admm-tracking-gradient", "inexact-admm", "censored-admm", "edge-admm", "gossip", "sequential-admm",
	"async-primal-dual", "dual-averaging", "oreshkin", "flexible-admm", "flexible-linearized-admm", "olshevsky-tsitsiklis",
	"fedavg", "scaffold",
}, {
	"classic-admm", "tracking-admm", "dual-consensus-admm", "parallel-admm", "adal", "proximal-jacobian-admm", "gauss-seidel-admm",
	"linearized-admm", "fast-admm", "symmetric-admm", "generalized-admm", "stochastic-admm", "inexact-dual-consensus-admm",
	"corrected-jacobian-admm", "back-substitution-admm", "parallel-splitting-admm", "block-wise-admm", "discounted-admm",
	"two-level-admm", "coupled-admm", "bregman-admm", "majorized-admm", "proximal-linearized-admm", "flexible-coupled-admm",
	"semi-proximal-admm", "block-wise-symmetric-admm", "block-wise-back-substitution-admm",
}, {
	"linked-admm", "atc",
}}

// RGB is the colour 0xrrggbb.
func RGB(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// CSS writes a colour as #rrggbb.
func CSS(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// Method is the colour of the method that a choice names, whatever its parameters.
// That of a user's method comes from its name.
func Method(choice string) color.NRGBA {
	name := spec.NameOf(choice)
	for _, family := range families {
		if i := slices.Index(family, name); i >= 0 {
			return RGB(colors[i])
		}
	}
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name)) // it cannot fail
	// Steps of the golden angle keep apart names that differ only in a last digit.
	const goldenTurn = 0x9e3779b97f4a7c15
	turn := float64(hash.Sum64()*goldenTurn>>40) / (1 << 24)
	// A user's method is most often set beside the first three, so it keeps clear of their orange, green and blue:
	// its hue lies between violet and magenta.
	hue := 2 * math.Pi * (0.72 + 0.17*turn)
	bright := 0.75 + 0.45*math.Mod(7*turn, 1)
	level := func(thirds float64) uint8 { return uint8(bright * (115 + 90*math.Cos(hue-thirds*2*math.Pi/3))) }
	return color.NRGBA{R: level(0), G: level(1), B: level(2), A: 255}
}

// Besides returns the colours in their order, without those that are taken.
func Besides(taken ...color.NRGBA) []color.NRGBA {
	var free []color.NRGBA
	for _, hex := range colors {
		if !slices.Contains(taken, RGB(hex)) {
			free = append(free, RGB(hex))
		}
	}
	return free
}
