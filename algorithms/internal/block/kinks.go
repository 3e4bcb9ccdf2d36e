package block

// A Kink adds Rise·max(x − At, 0) to the cost of a block of one unknown. Rise is positive.
type Kink struct{ At, Rise float64 }

// shrinkAtKinks is the prox of the kinks with weight w. Each pulls x down towards itself, and no further.
func (b *Block) shrinkAtKinks(x []float64, w float64) {
	for _, kink := range b.Kinks {
		if x[0] > kink.At {
			x[0] = max(x[0]-kink.Rise/w, kink.At)
		}
	}
}

// kinkedDescent is [Block.Descent] in one unknown, where the metric is a number.
func (b *Block) kinkedDescent(metric float64) func(x, gradient []float64) {
	return func(x, gradient []float64) {
		x[0] -= gradient[0] / metric
		b.Shrink(x, metric)
	}
}

func (b *Block) valueOfKinks(x []float64) (sum float64) {
	for _, kink := range b.Kinks {
		sum += kink.Rise * max(x[0]-kink.At, 0)
	}
	return sum
}
