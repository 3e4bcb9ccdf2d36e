package consensus

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/admmsim/admmsim/algorithms/internal/metric"
	"github.com/admmsim/admmsim/algorithms/internal/vote"
)

// autoLink is what an agent of auto-admm keeps for one neighbour.
type autoLink struct {
	z, m   []float64 // the link's variable, and the message last sent
	z0, m0 []float64 // the same at the last vote
	px     []float64 // Px in that message
	silent bool

	penalty     linkPenalty
	votes       vote.Ballot   // on t
	neighbor    metric.Matrix // Gⱼ
	neighborTag curvatureTag
	echo        curvatureTag // of the G that the neighbour holds of ours
}

func newAutoLink(dim, size int) autoLink {
	vector := func() []float64 { return make([]float64, dim) }
	return autoLink{
		z: vector(), m: vector(), z0: vector(), m0: vector(), px: vector(),
		penalty: newLinkPenalty(size), neighbor: make(metric.Matrix, size), votes: vote.Ballot{Own: 1, Heard: 1},
	}
}

// The steps after which an agent votes are 8, 12, 16, 24, 32, 48 and so on. Voting more often runs away in bursts of loss.
const (
	firstVote = 8
	lastVote  = 1024
)

func votesAfter(step int) bool {
	odd := step >> bits.TrailingZeros(uint(step))
	return step >= firstVote && step <= lastVote && (odd == 1 || odd == 3)
}

// review votes, if one is due after so many steps.
func (l *autoLink) review(steps int, scratch [2][]float64) {
	if votesAfter(steps) {
		l.castVote(scratch[0], scratch[1])
	}
	if votesAfter(steps) || steps == firstVote/2 {
		copy(l.z0, l.z)
		copy(l.m0, l.m)
	}
}

// castVote compares how far the link's flow and x have moved since the last vote, in the norm of P⁻¹:
//
//	F = ‖Δz − Δm‖² = 4‖Δ(z − Px)‖²,  M = ‖Δz + Δm‖² = 4‖PΔx‖²,  vote = t + ½(F − M)/(F + M)
//
// The two balance when the penalty is right.
func (l *autoLink) castVote(flow, primal []float64) {
	for k := range flow {
		dz, dm := l.z[k]-l.z0[k], l.m[k]-l.m0[k]
		flow[k], primal[k] = dz-dm, dz+dm
	}
	l.penalty.cholesky().Whiten(flow)
	l.penalty.cholesky().Whiten(primal)
	wanted := l.penalty.recipe.t + vote.Imbalance(floats.Norm(flow, 2), floats.Norm(primal, 2), 0)/2
	l.votes.Own = math.RoundToEven(wanted/voteUnit) * voteUnit
}

// The integers of a header. G's triangle follows them if it is attached, and then a compressed message.
const (
	tField = iota
	voteField
	lifeField
	versionField
	echoLifeField
	echoVersionField
	attachedField
	autoFieldCount
)

const (
	voteUnit = 1.0 / 256 // every vote is a multiple of it
	tUnit    = voteUnit / 2
	// A header takes two bytes for each of t and its vote, and one for each tag.
	autoHeaderBytes = 6
)

// appendHeader appends what the neighbour needs to rebuild our penalty, and returns that with its size in bytes.
func (l *autoLink) appendHeader(header []int64, own *ownCurvature) (_ []int64, bytes int) {
	r := l.penalty.recipe
	var attached metric.Matrix
	if l.echo != own.tag {
		attached = own.current()
	}
	header = append(header,
		int64(r.t/tUnit), int64(l.votes.Own/voteUnit),
		r.own.life, r.own.version, r.other.life, r.other.version, int64(len(attached)))
	for _, entry := range attached {
		header = append(header, int64(math.Float64bits(entry)))
	}
	return header, autoHeaderBytes + 4*len(attached)
}

// readHeader stores what a header tells of the neighbour. It returns the recipe of the
// neighbour's penalty, and the integers that follow the header.
func (l *autoLink) readHeader(header []int64) (theirs recipe, rest []int64) {
	theirs = recipe{
		own:   curvatureTag{header[lifeField], header[versionField]},
		other: curvatureTag{header[echoLifeField], header[echoVersionField]},
		t:     float64(header[tField]) * tUnit,
	}
	l.votes.Heard = float64(header[voteField]) * voteUnit
	l.echo = theirs.other
	attached := header[autoFieldCount:][:header[attachedField]]
	for k, entry := range attached {
		l.neighbor[k] = math.Float64frombits(uint64(entry))
	}
	if len(attached) > 0 {
		l.neighborTag = theirs.own
	}
	return theirs, header[autoFieldCount+len(attached):]
}
