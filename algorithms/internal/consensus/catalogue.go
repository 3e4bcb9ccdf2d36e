// Package consensus holds the methods for min Σfᵢ(x), where all agents must agree on x.
//
// A method is one file, with its entry, its parameters and its agent, and one line in [Entries].
package consensus

import "github.com/admmsim/admmsim/algorithms/internal/method"

// Entries lists the methods in the order in which users see them.
var Entries = []method.Entry{
	// ADMM. The first is the default method.
	mbADMEntry,
	tbADMEntry,
	dADMMEntry,
	asyncADMMEntry,
	relaxedADMMEntry,
	autoADMMEntry,
	sequentialADMMEntry,
	inexactADMMEntry,
	flexibleADMMEntry,
	flexibleLinearizedEntry,
	edgeADMMEntry,
	censoredADMMEntry,

	// Averaging.
	pushSumEntry,
	olshevskyEntry,
	oreshkinEntry,
	gossipEntry,

	// Gradient methods.
	subgradientEntry,
	dualAveragingEntry,
	gradientTrackingEntry,
	extraEntry,
	nidsEntry,
	diffusionEntry,
	pushPullEntry,

	// Federated learning.
	fedAvgEntry,
	scaffoldEntry,

	// Methods from the literature on lossy networks.
	robustTrackingEntry,
	admmTrackingEntry,
	newtonConsensusEntry,
	selfHealingEntry,
	asyncPrimalDualEntry,
	ltADMMEntry,
}
