package cluster

import (
	"cmp"
	"errors"
	"fmt"

	program "github.com/admmsim/admmsim/internal/build"
	"github.com/admmsim/admmsim/internal/origin"
)

const format = 3 // of everything on the wire

// build says whose numbers can be mixed with whose. Equal builds give equal bits.
type build struct {
	Format    int    `json:"format"`
	Version   string `json:"version"`   // empty if the binary does not know
	Contents  string `json:"contents"`  // a digest of the executable
	Processor string `json:"processor"` // the architecture, and the features that change rounding
}

func thisBuild() (build, error) {
	contents, err := program.ID()
	return build{Format: format, Version: program.Version(), Contents: contents, Processor: program.Processor()}, err
}

// matches says whether two builds understand each other. For more, see [requirements].
func (b build) matches(other build) bool { return b.Format == other.Format }

func (b build) String() string {
	return fmt.Sprintf("%s %s on %s", cmp.Or(b.Version, "(devel)"), b.Contents, b.Processor)
}

// requirements is what a submitter asks of its workers. For a study both sides check it,
// as workers may come at any time.
type requirements struct {
	Build       build       `json:"build"`
	Code        origin.Code `json:"code,omitempty"`
	MixedBuilds bool        `json:"mixed_builds,omitempty"`
}

func (c *Cluster) requirementsFor(code origin.Code) requirements {
	return requirements{Build: c.build, Code: code, MixedBuilds: c.options.MixedBuilds}
}

// codeError is a worker's lack of the user's own code.
type codeError struct{ error }

// admit returns nil if the worker may take part. Its error continues a sentence
// whose subject is the worker.
func (r *requirements) admit(w *workerInfo) error {
	const advice = "or accept numbers that may not replay with --nats-mixed-builds"
	theirs := w.Build
	if !theirs.matches(r.Build) {
		return fmt.Errorf("has the incompatible version %s (format %d, and the submitter's is %d); install the same admmsim on every machine",
			cmp.Or(theirs.Version, "(devel)"), theirs.Format, r.Build.Format)
	}
	if err := w.Code.Covers(r.Code); err != nil {
		return codeError{err}
	}
	switch {
	case theirs == r.Build || r.MixedBuilds:
		return nil
	case theirs.Processor != r.Build.Processor:
		return fmt.Errorf("has another kind of processor (%s, and the submitter's is %s); use machines of one kind, %s", theirs.Processor, r.Build.Processor, advice)
	}
	return fmt.Errorf("is another build (%v, and the submitter is %v); copy one admmsim file to every machine, %s", theirs, r.Build, advice)
}

func lacksCode(err error) bool { return errors.As(err, new(codeError)) }
