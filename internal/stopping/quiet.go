package stopping

import "fmt"

// QuietReason says why the rule needs messages, to a method that is refused.
const QuietReason = "agents learn from the method's own messages that the others have settled, so it must go on sending on every link"

// QuietError refuses a method that has shown in a run that it leaves a link unused.
type QuietError struct {
	Agent, Neighbor string
	Steps           int
}

func (e *QuietError) Error() string {
	return fmt.Sprintf("--stop local: agent %s has sent nothing to %s in %d steps; %s, or else halt by a rule of its own",
		e.Agent, e.Neighbor, e.Steps, QuietReason)
}
