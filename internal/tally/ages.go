package tally

// exactAges bounds the memory of an [Ages], as a message from a neighbour that is
// gone grows older for ever.
const exactAges = 1 << 16

// Ages counts the messages that steps used, by age: the number of steps that the
// receiver had begun since the message was sent, the one that used it included.
type Ages struct {
	ByAge []int64 // ages above 65,536 are counted as that
	Max   int
}

// Observe counts an age so many times.
func (a *Ages) Observe(age int, times int64) {
	at := min(age, exactAges)
	for len(a.ByAge) <= at {
		a.ByAge = append(a.ByAge, 0)
	}
	a.ByAge[at] += times
	a.Max = max(a.Max, age)
}

// Add adds other counts to these.
func (a *Ages) Add(other *Ages) {
	for age, times := range other.ByAge {
		a.Observe(age, times)
	}
	a.Max = max(a.Max, other.Max)
}

// Median is the least age that at least half of the messages do not exceed, or 0
// if none was used.
func (a *Ages) Median() int {
	var total, below int64
	for _, times := range a.ByAge {
		total += times
	}
	for age, times := range a.ByAge {
		below += times
		if 2*below >= total {
			return age
		}
	}
	return 0
}
