package consensus

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/cost"
	"github.com/admmsim/admmsim/algorithms/internal/metric"
	"github.com/admmsim/admmsim/algorithms/internal/neighbor"
	"github.com/admmsim/admmsim/algorithms/problem"
	"github.com/admmsim/admmsim/internal/floating"
)

const (
	// curvatureFloor is the share of a Hessian's mean eigenvalue that is added to every one.
	curvatureFloor = 0.003
	keptVersions   = 4

	// G is averaged after each of the first steps.
	earlyAverages = 3

	// Where a whole region has no curvature in some direction, that leaves its penalties there hundreds of times
	// below those around it. Errors are reflected at its border, and swing to and fro inside with nothing to damp
	// them. So a run that lasts goes on averaging, but only where G would grow by lateGrowth in some direction.
	firstLateAverage = 256
	lastLateAverage  = 1024
	latePeriod       = 4
	lateGrowth       = 1.05
)

// curvatureTag names one of an agent's matrices G. The zero tag names none.
type curvatureTag struct {
	life    int64 // the agent's restarts
	version int64 // from 1
}

func (t curvatureTag) known() bool { return t.version > 0 }

// ownCurvature is an agent's G. It begins as its Hessian at 0 over its degree, and is averaged with the
// neighbours' from time to time. The last few versions are kept, as a message may be made with an old one.
type ownCurvature struct {
	tag      curvatureTag
	versions [keptVersions]metric.Matrix

	mean, slack metric.Matrix // scratch
}

func newOwnCurvature(f problem.Cost, dim, degree int, scalar bool) ownCurvature {
	hessian := make([]float64, dim*dim)
	cost.NewHessian(f, dim)(hessian, make([]float64, dim))
	g := usableCurvature(metric.FromSquare(hessian, dim), scalar)
	for k := range g {
		g[k] /= neighbor.DegreeWeight(degree)
	}
	g.RoundToSingle()
	c := ownCurvature{tag: curvatureTag{version: 1}, mean: make(metric.Matrix, len(g)), slack: make(metric.Matrix, len(g))}
	for k := range c.versions {
		c.versions[k] = make(metric.Matrix, len(g))
	}
	copy(c.current(), g)
	return c
}

// usableCurvature makes a Hessian positive definite. It falls back on a multiple of the identity where the
// Hessian is zero or, as that of a user's cost may be at a kink, not finite or not semidefinite.
func usableCurvature(h metric.Matrix, scalar bool) metric.Matrix {
	mean := h.MeanDiagonal()
	usable := mean > 0 && floating.Finite(floats.Norm(h, 1))
	if !usable {
		mean = 1
	}
	if scalar {
		return metric.Matrix{mean}
	}
	// Testing with half of the floor leaves room for the rounding that follows.
	trial := slices.Clone(h)
	trial.AddIdentity(curvatureFloor / 2 * mean)
	if usable && metric.Cholesky(trial).Factorize(trial) {
		h.AddIdentity(curvatureFloor * mean)
		return h
	}
	clear(h)
	h.AddIdentity(mean)
	return h
}

func (c *ownCurvature) current() metric.Matrix { return c.version(c.tag) }

// holds reports whether a tag names a matrix that the agent still has, or none.
func (c *ownCurvature) holds(tag curvatureTag) bool {
	return !tag.known() || tag.life == c.tag.life && tag.version > c.tag.version-keptVersions
}

// version returns the matrix of a tag that the agent holds, or nil for the zero tag.
func (c *ownCurvature) version(tag curvatureTag) metric.Matrix {
	if !tag.known() {
		return nil
	}
	return c.versions[tag.version%keptVersions]
}

// update averages G, if that is due after so many steps.
func (c *ownCurvature) update(steps int, links []autoLink) {
	early := steps >= 1 && steps <= earlyAverages
	late := steps >= firstLateAverage && steps <= lastLateAverage && steps%latePeriod == 0
	if len(links) == 0 || !early && !late {
		return
	}
	c.findMean(links)
	if late && (c.oldestInUse(links) || !c.wouldGrow()) {
		return
	}
	c.tag.version++
	copy(c.current(), c.mean)
}

// findMean takes the mean over the links of (G + Gⱼ)/2, with G for a Gⱼ that is unknown.
func (c *ownCurvature) findMean(links []autoLink) {
	g := c.current()
	clear(c.mean)
	for k := range links {
		other := g
		if links[k].neighborTag.known() {
			other = links[k].neighbor
		}
		for at := range c.mean {
			c.mean[at] += (g[at] + other[at]) / 2
		}
	}
	for at := range c.mean {
		c.mean[at] /= float64(len(links))
	}
	c.mean.RoundToSingle()
}

// oldestInUse reports whether a live neighbour still makes its messages with the version that a new one would replace.
func (c *ownCurvature) oldestInUse(links []autoLink) bool {
	oldest := curvatureTag{c.tag.life, c.tag.version - keptVersions + 1}
	for k := range links {
		if !links[k].silent && links[k].echo == oldest {
			return true
		}
	}
	return false
}

// wouldGrow reports whether the mean is above lateGrowth·G in some direction.
func (c *ownCurvature) wouldGrow() bool {
	floats.ScaleTo(c.slack, lateGrowth, c.current())
	floats.Sub(c.slack, c.mean)
	return !metric.Cholesky(c.slack).Factorize(c.slack)
}
