package problem

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/capacity"
	"github.com/admmsim/admmsim/internal/floating"
	"github.com/admmsim/admmsim/internal/input/data"
	"github.com/admmsim/admmsim/internal/phrase"
)

var constrainedEntries = []Entry{
	{"two-block-lasso", "lasso split into its penalty and its least squares, whose copies of x must agree", ClassCoupled,
		func() Model { return &splitLassoModel{noisyShape: defaultSplitShape} }},
	{"dispatch", "generators with limits meet a demand at least cost", ClassCoupled,
		func() Model { return &dispatchModel{} }},
	{"qp", "a quadratic programme with bounds, whose blocks are tied by linear constraints", ClassCoupled,
		func() Model { return &qpModel{blockShape: defaultBlockShape, Bound: 1} }},
	{"sharing", "sparse blocks and a smooth last one, tied by constraints and by a term of the objective", ClassCoupled,
		func() Model { return &sharingModel{blockShape: defaultBlockShape, Joint: 2, L1: 0.5} }},
	{"routing", "each block splits up to a unit of traffic among many routes, which share a few links", ClassCoupled,
		func() Model { return &routingModel{Routes: 100, Links: 6} }},
	{"three-block", "the example of Chen, He, Ye and Yuan (2016) on which Gauss–Seidel ADMM diverges", ClassCoupled,
		func() Model { return &threeBlockModel{} }},
	{"localization", "sensors find their positions from ranges to neighbours and anchors; not convex", ClassNonlinear,
		func() Model { return &localizationModel{Anchors: 2, Noise: 0.01, Guess: 0.1} }},
}

// defaultBlocks is the number of blocks when none is asked for.
const defaultBlocks = 6

// splitLassoModel is l1‖x‖₁ + l2‖x‖²/2 + ‖Ay − b‖²/2 subject to x − y = 0.
// The smooth block comes last, where the theory of several methods wants it.
type splitLassoModel struct {
	L1 *float64 `param:"l1" is:"nonnegative" auto:"a tenth of the least that makes every coefficient zero" help:"weight of the penalty l1·‖x‖₁"`
	L2 float64  `param:"l2" is:"nonnegative" help:"weight of a penalty l2·‖x‖²/2, which makes the first block strongly convex"`
	sparsePenalty
	noisyShape
}

var defaultSplitShape = noisyShape{shape{Rows: 40, Dim: 10}, 0.1}

func (*splitLassoModel) Size(Source) (int, bool, error) { return 2, true, nil }

func (m *splitLassoModel) Build(src Source) (Problem, error) {
	if src.Data.AgentColumn != "" {
		return nil, fmt.Errorf("--agent-column %s: one block of two-block-lasso holds every row; leave it out", src.Data.AgentColumn)
	}
	size := m.noisyShape
	src.Agents = 1
	if src.Data.File != "" && size == defaultSplitShape {
		size = defaultNoisyShape // which is how load knows that none was given
	}
	g, err := newRegression(src, size, data.TargetNumber, synthesis{sparse: true, target: m.gaussian})
	if err != nil {
		return nil, err
	}
	dim := g.rows.Dim
	fit := Block{Linear: make([]float64, dim), A: diagonal(slices.Repeat([]float64{-1}, dim))}
	h, constant := make([]float64, dim*dim), 0.0
	for a, b := range g.r.All() {
		dense.AddGram(h, 1, [][]float64{a})
		dense.AddScaled(fit.Linear, -b, a)
		constant += b * b / 2
	}
	fit.H = slices.Collect(slices.Chunk(h, dim))
	if m.L1 == nil {
		m.L1 = new(floating.Short(floats.Norm(fit.Linear[:g.units.Features()], math.Inf(1)) / 10))
	}
	g.l1, g.l2 = *m.L1, m.L2
	p, err := g.penalty(bounds{})
	if err != nil {
		return nil, err
	}
	best, err := cost.CentralOptimum(&cost.Objective{Loss: g.loss, Penalty: p}, g.rows, g.r)
	if err != nil {
		return nil, err
	}
	sparse := Block{H: diagonal(p.L2), L1: p.L1, A: diagonal(slices.Repeat([]float64{1}, dim))}
	c, err := assemble([]Block{sparse, fit}, make([]float64, dim), nil)
	if err != nil {
		return nil, err
	}
	c.names = g.units.names
	c.copies = &g.units
	c.constant = constant
	c.scale = math.Sqrt2 * coefficientScale(g.shares, false) // of both copies
	c.saddle = saddle{x: [][]float64{best.X, best.X}, lambda: make([]float64, dim), unique: best.Flat == nil}
	c.Blocks[1].Gradient(c.saddle.lambda, best.X, c.B) // λ* is the gradient of the squares, as B is zero
	return m.bend(c, float64(g.rows.Len()))            // the textbook's squares are a mean, and these a sum
}

func diagonal(entries []float64) [][]float64 {
	m := make([][]float64, len(entries))
	for k, entry := range entries {
		m[k] = make([]float64, len(entries))
		m[k][k] = entry
	}
	return m
}

// blockShape is the size of a synthetic problem with one block for each agent.
type blockShape struct {
	Dim         int `param:"dim" is:"positive" help:"unknowns of each block"`
	Constraints int `param:"constraints" is:"positive" help:"rows of the coupling constraint"`
}

var defaultBlockShape = blockShape{Dim: 3, Constraints: 4}

func (blockShape) Size(Source) (int, bool, error) { return defaultBlocks, false, nil }

// CheckSize refuses so many blocks before anything is built.
func (s blockShape) CheckSize(agents int) error {
	const mostBlocks = 100_000
	if agents > mostBlocks {
		return phrase.LimitError("", "the number of blocks", mostBlocks)
	}
	rows := float64(agents) * (float64(s.Dim) + float64(s.Constraints))
	return cmp.Or(capacity.CheckSize(agents, rows, s.Dim), capacity.CheckSize(1, 0, s.Constraints))
}

func (s blockShape) check(src Source, joint int) error {
	return cmp.Or(checkSynthetic(src), s.CheckSize(src.Agents), capacity.CheckSize(1, 0, joint))
}

// drawBlock makes a strongly convex block: H is I plus a random matrix of about that size.
func drawBlock(r *rand.Rand, dim, constraints, joint int) Block {
	h, unit := make([]float64, dim*dim), 1/math.Sqrt(float64(dim))
	dense.AddGram(h, 1, drawMatrix(r, dim, dim, unit))
	dense.AddToDiagonal(h, dim, 1)
	return Block{
		H: slices.Collect(slices.Chunk(h, dim)), Linear: drawMatrix(r, 1, dim, 2)[0],
		A: drawMatrix(r, constraints, dim, unit), C: drawMatrix(r, joint, dim, unit),
	}
}

func drawMatrix(r *rand.Rand, rows, columns int, sd float64) [][]float64 {
	m := make([][]float64, rows)
	for j := range m {
		for range columns {
			m[j] = append(m[j], sd*r.NormFloat64())
		}
	}
	return m
}

// qpModel draws b as the image of a point inside the bounds and the inequalities, so it is always feasible.
type qpModel struct {
	blockShape
	Bound        float64 `param:"bound" is:"positive" help:"every unknown lies between minus this and this"`
	Inequalities int     `param:"inequalities" is:"nonnegative" help:"rows of each block's local constraint Gx ≤ h"`
}

func (m *qpModel) Build(src Source) (Problem, error) {
	if err := cmp.Or(m.check(src, 0), capacity.CheckSize(1, 0, m.Inequalities), capacity.CheckMagnitude("bound", m.Bound)); err != nil {
		return nil, err
	}
	blocks, b := make([]Block, src.Agents), make([]float64, m.Constraints)
	for i := range blocks {
		blocks[i] = drawBlock(src.Rand, m.Dim, m.Constraints, 0)
		blocks[i].Lower = slices.Repeat([]float64{-m.Bound}, m.Dim)
		blocks[i].Upper = slices.Repeat([]float64{m.Bound}, m.Dim)
		inside := make([]float64, m.Dim)
		for k := range inside {
			inside[k] = min(m.Bound, 1) * (src.Rand.Float64() - 0.5)
			for j, row := range blocks[i].A {
				b[j] += row[k] * inside[k]
			}
		}
		blocks[i].G = drawMatrix(src.Rand, m.Inequalities, m.Dim, 1)
		for _, row := range blocks[i].G {
			blocks[i].Limit = append(blocks[i].Limit, dense.Dot(row, inside)+(1+src.Rand.Float64())/4)
		}
	}
	return orNil(NewCoupled(blocks, b, nil))
}

// sharingModel has the form that the survey of Yang et al. (2022) calls P3. Its
// last block y is smooth and enters the constraint as Σ Aᵢxᵢ + y = 0.
type sharingModel struct {
	blockShape
	Joint int     `param:"joint" is:"nonnegative" help:"rows of the objective's coupled term ‖ΣCᵢxᵢ − d‖²/2"`
	L1    float64 `param:"l1" is:"nonnegative" help:"weight of l1·‖x‖₁ on every block but the last"`
	sparsePenalty
}

func (m *sharingModel) Build(src Source) (Problem, error) {
	if err := cmp.Or(m.check(src, m.Joint), capacity.CheckMagnitude("l1", m.L1)); err != nil {
		return nil, err
	}
	var blocks []Block
	for range src.Agents - 1 {
		block := drawBlock(src.Rand, m.Dim, m.Constraints, m.Joint)
		block.L1 = slices.Repeat([]float64{m.L1}, m.Dim)
		blocks = append(blocks, block)
	}
	last := drawBlock(src.Rand, m.Constraints, 0, m.Joint)
	last.A = diagonal(slices.Repeat([]float64{1}, m.Constraints))
	c, err := NewCoupled(append(blocks, last), make([]float64, m.Constraints), drawMatrix(src.Rand, 1, m.Joint, 2)[0])
	if err != nil {
		return nil, err
	}
	return m.bend(c, 6) // the blocks' curvature is at least 1, and a milder penalty would leave the problem convex
}

// threeBlockModel has the columns of [[1,1,1],[1,1,2],[1,2,2]] for its blocks. The
// example starts away from its solution, zero; here the solution is moved to (1, 1, 1).
type threeBlockModel struct {
	Curvature float64 `param:"curvature" is:"nonnegative" help:"each block costs curvature·x²/2"`
}

func (*threeBlockModel) Size(Source) (int, bool, error) { return 3, true, nil }

func (m *threeBlockModel) Build(src Source) (Problem, error) {
	if err := cmp.Or(checkSynthetic(src), capacity.CheckMagnitude("curvature", m.Curvature)); err != nil {
		return nil, err
	}
	h := [][]float64{{m.Curvature}}
	return orNil(NewCoupled([]Block{
		{H: h, A: [][]float64{{1}, {1}, {1}}},
		{H: h, A: [][]float64{{1}, {1}, {2}}},
		{H: h, A: [][]float64{{1}, {2}, {2}}},
	}, []float64{3, 4, 5}, nil))
}
