package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/block"
	"github.com/admmsim/admmsim/algorithms/internal/dense"
	"github.com/admmsim/admmsim/internal/input/matrices"
	"github.com/admmsim/admmsim/internal/text"
)

// matricesModel is a coupled or a linked problem, as export writes it.
type matricesModel struct {
	file termFile // once it has been read
}

// termFile reads the terms of a problem from such a file.
type termFile struct{ *matrices.File }

var termNames = []string{
	"H", "linear", "l1", "constant", "lower", "upper", "G", "limit", "C", "penalty", // of both classes
	"A", "b", "d", "kink", "rise", "scale", "knee", "concavity", // of a coupled problem
	"E", "equal", "price", "offset", "damping", "weight", // of a linked one
}

func own(name string, agent int) matrices.Key {
	return matrices.Key{Name: name, Agent: agent, Neighbor: matrices.Nobody}
}

func common(name string) matrices.Key { return own(name, matrices.Nobody) }

// Class is coupled if the file has the constraint ΣAx = b, and else linked.
func (m *matricesModel) Class(src Source) (Class, error) {
	if m.file.File == nil {
		if src.Data.File == "" {
			return "", errors.New("matrices reads a problem from a file; name it with --data, and see admmsim export for an example")
		}
		if err := checkWholeFile(src, "matrices"); err != nil {
			return "", err
		}
		file, err := readData(src, func(f *text.File) (*matrices.File, error) {
			file := matrices.Read(f, termNames)
			return file, f.Err
		})
		if err != nil {
			return "", err
		}
		m.file.File = file
	}
	if slices.ContainsFunc(m.file.Keys, func(key matrices.Key) bool { return key.Name == "A" || key.Name == "b" }) {
		return ClassCoupled, nil
	}
	return ClassLinked, nil
}

// HasNetwork says whether the file's links are the graph.
func (m *matricesModel) HasNetwork(src Source) (bool, error) {
	class, err := m.Class(src)
	return class == ClassLinked, err
}

func (m *matricesModel) Size(src Source) (int, bool, error) {
	if _, err := m.Class(src); err != nil {
		return 0, false, err
	}
	return len(m.file.Agents), true, nil
}

func (m *matricesModel) Build(src Source) (p Problem, err error) {
	class, err := m.Class(src)
	if err != nil {
		return nil, err
	}
	f := m.file
	m.file.File = nil
	if class == ClassCoupled {
		p, err = f.coupled(src)
	} else {
		p, err = f.linked()
	}
	if err != nil && f.Err == nil {
		return nil, f.Errorf(0, "%w", err)
	}
	return p, err
}

// rows is the most that any of the terms has.
func (f termFile) rows(keys ...matrices.Key) (most int) {
	for _, key := range keys {
		rows, _ := f.Size(key)
		most = max(most, rows)
	}
	return most
}

// dims gives each agent as many unknowns as any of its terms speaks of.
func (f termFile) dims() []int {
	dims := make([]int, len(f.Agents))
	for _, key := range f.Keys {
		rows, columns := f.Size(key)
		switch i := key.Agent; {
		case i == matrices.Nobody:
		case key.Name == "H":
			dims[i] = max(dims[i], rows, columns)
		case slices.Contains([]string{"A", "C", "E", "G"}, key.Name):
			dims[i] = max(dims[i], columns)
		case slices.Contains([]string{"linear", "l1", "lower", "upper", "damping"}, key.Name):
			dims[i] = max(dims[i], rows)
		}
	}
	return dims
}

// block reads the terms that an agent has in both classes.
func (f termFile) block(i, dim int) Block {
	limits := f.rows(own("G", i), own("limit", i))
	b := Block{
		H: f.Matrix(own("H", i), dim, dim), Linear: f.Vector(own("linear", i), dim, 0), L1: f.Vector(own("l1", i), dim, 0),
		Lower: f.Vector(own("lower", i), dim, math.Inf(-1)), Upper: f.Vector(own("upper", i), dim, math.Inf(1)),
		G: f.Matrix(own("G", i), limits, dim),
	}
	b.Limit = f.zerosUnlessGiven(own("limit", i), len(b.G))
	return b
}

func (f termFile) zerosUnlessGiven(key matrices.Key, size int) []float64 {
	if v := f.Vector(key, size, 0); v != nil {
		return v
	}
	return make([]float64, size)
}

// finish refuses a term that has no place in the problem.
func (f termFile) finish(where string) error {
	if key, found := f.Unused(); found {
		f.Failf(f.Line(key), "%s does not belong here: %s", key.Name, where)
	}
	return f.Err
}

func (f termFile) linked() (Problem, error) {
	dims, parts := f.dims(), make([]Part, len(f.Agents))
	for i, dim := range dims {
		b, equalities := f.block(i, dim), f.rows(own("E", i), own("equal", i))
		parts[i] = Part{
			H: b.H, Linear: b.Linear, L1: b.L1, Constant: f.Number(own("constant", i)), Lower: b.Lower, Upper: b.Upper,
			E: f.Matrix(own("E", i), equalities, dim), Equal: f.Vector(own("equal", i), equalities, 0),
			G: b.G, Limit: b.Limit, Price: f.Vector(own("price", i), len(b.G), 0),
			Damping: f.Vector(own("damping", i), dim, 0), Weight: f.Number(own("weight", i)),
		}
	}
	parts[0].Constant += f.Number(common("constant"))
	var links []Link
	seen := map[[2]int]bool{}
	for _, key := range f.Keys {
		ends := [2]int{min(key.Agent, key.Neighbor), max(key.Agent, key.Neighbor)}
		if key.Name == "C" && ends[0] != matrices.Nobody && ends[0] != ends[1] && !seen[ends] {
			seen[ends], links = true, append(links, f.link(ends, dims, f.Line(key)))
		}
	}
	if err := f.finish("in a linked problem, which has no A or b, C, offset and penalty need an agent and another as its neighbor, and the other terms only an agent"); err != nil {
		return nil, err
	}
	return orNil(newLinked(f.Agents, parts, links))
}

func (f termFile) link(ends [2]int, dims []int, line int) Link {
	at := func(name string, end int) matrices.Key {
		return matrices.Key{Name: name, Agent: ends[end], Neighbor: ends[1-end]}
	}
	l, rows := Link{Ends: ends}, f.rows(at("C", 0), at("offset", 0))
	if other := f.rows(at("C", 1), at("offset", 1)); other != rows {
		f.Failf(line, "agent %s has %d rows of C for its neighbor %s, which has %d for it; both ends of a link need the same rows",
			f.Agents[ends[0]], rows, f.Agents[ends[1]], other)
	}
	for end, agent := range ends {
		l.C[end], l.Offset[end] = f.Matrix(at("C", end), rows, dims[agent]), f.Vector(at("offset", end), rows, 0)
		if penalty := f.Vector(at("penalty", end), rows, 0); l.Penalty == nil {
			l.Penalty = penalty
		} else if penalty != nil && !slices.Equal(penalty, l.Penalty) {
			f.Failf(f.Line(at("penalty", end)), "the other end of this link has other penalties; give them at one end only")
		}
	}
	return l
}

func (f termFile) coupled(src Source) (Problem, error) {
	constraints, joint := f.rows(common("b")), f.rows(common("d"))
	for i := range f.Agents {
		constraints, joint = max(constraints, f.rows(own("A", i))), max(joint, f.rows(own("C", i)))
	}
	blocks, nodes, constant := make([]Block, len(f.Agents)), f.nodes(src), f.Number(common("constant"))
	kinks := make([][]block.Kink, len(blocks))
	for i, dim := range f.dims() {
		b := f.block(i, dim)
		b.A, b.C = f.Matrix(own("A", i), constraints, dim), f.Matrix(own("C", i), joint, dim)
		if len(b.A) > 0 && b.A[0] == nil {
			b.A[0] = make([]float64, dim) // which gives the block its size
		}
		blocks[nodes[i]] = b
		constant += f.Number(own("constant", i))
		kinks[nodes[i]] = f.kinks(i, b)
	}
	if f.rows(common("b")) == 0 {
		f.Failf(0, "there is an A and no b; give b's entries, even if they are 0, on lines with no agent, or export the problem again")
	}
	b, d := f.zerosUnlessGiven(common("b"), constraints), f.zerosUnlessGiven(common("d"), joint)
	penalty, scale, knee, concavity := f.Number(common("penalty")), f.Number(common("scale")), f.Number(common("knee")), f.Number(common("concavity"))
	if err := f.finish("in a constrained problem, which has A and b, no term has a neighbor, and b, d, penalty, scale, knee and concavity have no agent; " +
		"E, equal, price, offset, damping and weight are for linked problems, so write an equality as a row of A"); err != nil {
		return nil, err
	}
	if min(penalty, scale, knee, concavity) < 0 {
		return nil, errors.New("penalty, scale, knee and concavity cannot be negative")
	}
	c, err := assemble(blocks, b, d)
	if err != nil {
		return nil, err
	}
	for i := range c.Blocks {
		c.Blocks[i].Kinks = kinks[i]
	}
	if c.saddle, err = c.solve(); err != nil {
		return nil, err
	}
	c.constant, c.scale, c.Penalty = constant, scale, cmp.Or(penalty, c.Penalty)
	if concavity > 0 {
		if err := c.checkBendable(); err != nil {
			return nil, fmt.Errorf("concavity: %w", err)
		}
		c.bend(knee, concavity)
	}
	return c, nil
}

// kinks are those of a piecewise-linear cost, as dispatch has them.
func (f termFile) kinks(i int, b Block) (kinks []block.Kink) {
	count := f.rows(own("kink", i), own("rise", i))
	at, rise := f.zerosUnlessGiven(own("kink", i), count), f.zerosUnlessGiven(own("rise", i), count)
	if count > 0 && (len(b.H) != 1 || len(b.G) > 0 || floats.Norm(b.L1, 1) > 0 || !slices.IsSorted(at) || slices.Min(rise) <= 0) {
		f.Failf(0, "agent %s: kinks must be in rising order, each with a rise above 0, in a block of one unknown with no l1 and no G", f.Agents[i])
	}
	for k := range count {
		kinks = append(kinks, block.Kink{At: at[k], Rise: rise[k]})
	}
	return kinks
}

// nodes places the file's agents on the graph: by name if it has those names, and else in order.
func (f termFile) nodes(src Source) (nodes []int) {
	taken := make([]bool, len(f.Agents))
	for _, name := range f.Agents {
		node, found := src.index(name)
		if !found || node >= len(taken) || taken[node] {
			src.notef("%s: the graph's nodes have other names than the agents, so the agents take them in order", f.Path)
			return dense.Indices(len(f.Agents))
		}
		taken[node], nodes = true, append(nodes, node)
	}
	return nodes
}
