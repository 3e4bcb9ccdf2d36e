// Package trait is what a method declares about itself, so that the code which judges,
// tunes or analyses a run need not know any method by name.
package trait

// LossRuleKey is the parameter with which a method offers several rules for a lost message.
// An exact method's default rule is exact.
const LossRuleKey = "on-loss"

// ExactMethod is the one to advise in place of a consensus method that is not exact under loss.
const ExactMethod = "relaxed-admm"

// Method holds the traits of a method with its parameters. The zero value claims nothing.
type Method struct {
	// BiasedByLoss is true if the loss rule that was chosen moves the fixed point of
	// an exact method for good, whenever a message is missed.
	BiasedByLoss bool
	// StopsShortBy is the parameter, if any, that keeps the fixed point off the optimum
	// even with no fault. Setting it to 0 undoes that.
	StopsShortBy string
	// Relaxes is true if the agents turn into relaxed ADMM when they first miss a message.
	Relaxes bool
	// IntegerMessages is true if messages hold no real numbers, so that no fault alters them.
	IntegerMessages bool
	// FallsSilent says, as a predicate, why an agent may stop using a link for good, if it may.
	FallsSilent string

	// TakesGradients is true if the agents take their costs from Setting.Sampled, and so obey --batch.
	TakesGradients bool
	// SamplesAgentsBy is the parameter, if any, by which a random part of the agents makes each
	// step, so that the estimates never rest. Setting it to 1 undoes that.
	SamplesAgentsBy string
	// AveragesArrivals is true if a hub's step forgets all but the newest reports, so that late ones do the same.
	AveragesArrivals bool

	// FollowsPenalty is a parameter that tuning keeps in its ratio to the penalty, if the user gave it.
	FollowsPenalty string
	// Derivations gives, by parameter, the formula of its default in this setting,
	// where that says more than the parameter's auto tag.
	Derivations map[string]string

	// These are set if the method is one for which a theory is known.
	MultiBlock *MultiBlockADMM // what it is while no message is lost
	TwoBlock   *TwoBlockADMM   // likewise
	Relaxed    *RelaxedADMM    // what it is once messages are lost
}

// MultiBlockADMM is MB-ADM (Ling et al., 2012), with its proximal weight and dual step.
type MultiBlockADMM struct{ Mu, Beta float64 }

// TwoBlockADMM is TB-ADM (Shi et al., 2014) with its penalty. It is MB-ADM with μ = c and β = c/2.
type TwoBlockADMM struct{ C float64 }

// RelaxedADMM is the method of Bastianello et al. (2021), with its penalty and relaxation.
type RelaxedADMM struct{ Rho, Alpha float64 }
