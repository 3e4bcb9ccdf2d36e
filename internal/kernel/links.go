package kernel

// Links is an agent's links, for the loops that methods run over them. One call serves them
// all, so that it pays even with a few unknowns. Both forms of a loop take the same
// operations in the same order.
//
// What an agent keeps for its links, such as each λ, lies link after link in one slice.
// Each loop leaves out the links that are silent, and returns their number.
type Links struct {
	Messages      [][]float64 // the last on each link
	Fresh, Silent []bool
	Weights       []float64 // a link of weight 0 is left out too
	Zeros         []float64 // stand in for a message that is too short; without them its link is left out
}

// count returns the number of links. It panics if a slice is too short, as assembly would not.
func (l *Links) count() int {
	n := len(l.Messages)
	_, _, _ = l.Fresh[:n], l.Silent[:n], l.Weights[:n]
	return n
}

// each calls do for each link that is not left out, with a message of that size.
func (l *Links) each(size int, do func(link int, weight float64, message []float64, fresh bool)) (silent int) {
	for link, message := range l.Messages {
		if len(message) < size {
			message = l.Zeros
		}
		if l.Silent[link] {
			silent++
		} else if l.Weights[link] != 0 && len(message) >= size {
			do(link, l.Weights[link], message[:size], l.Fresh[link])
		}
	}
	return silent
}

// Ascend takes λ += s and then q += λ + s, where s = weight·(x − message). Unless it is to
// hold old messages, s = 0 where none is fresh.
func (l *Links) Ascend(q, lambdas, x []float64, hold bool) (silent int) {
	n := len(x)
	q, lambdas = q[:n], lambdas[:n*l.count()]
	if useAVX2 {
		return ascendAVX2(l.Messages, l.Fresh, l.Silent, l.Weights, l.Zeros, x, q, lambdas, hold)
	}
	return l.each(n, func(link int, weight float64, message []float64, fresh bool) {
		lambda := lambdas[link*n:][:n]
		if !fresh && !hold {
			AddScaled(q, 1, lambda)
			return
		}
		for k, theirs := range message {
			s := weight * (x[k] - theirs)
			lambda[k] += s
			q[k] += lambda[k] + s
		}
	})
}

// Heal takes λ ← (λ − λ′)/2 + s where a message is fresh, and then q += λ + s. A message
// is x′ and then λ′, and s = weight·(x − x′).
func (l *Links) Heal(q, lambdas, x []float64) (silent int) {
	n := len(x)
	q, lambdas = q[:n], lambdas[:n*l.count()]
	if useAVX2 {
		return healAVX2(l.Messages, l.Fresh, l.Silent, l.Weights, l.Zeros, x, q, lambdas, 0.5)
	}
	return l.each(2*n, func(link int, weight float64, message []float64, fresh bool) {
		lambda, theirLambda := lambdas[link*n:][:n], message[n:]
		for k, theirs := range message[:n] {
			s := weight * (x[k] - theirs)
			if fresh {
				lambda[k] = (lambda[k]-theirLambda[k])/2 + s
			}
			q[k] += lambda[k] + s
		}
	})
}

// Relax takes z += weight·(message − z) where a message is fresh, and then v −= z.
func (l *Links) Relax(v, zs []float64) (silent int) {
	n := len(v)
	zs = zs[:n*l.count()]
	if useAVX2 {
		return relaxAVX2(l.Messages, l.Fresh, l.Silent, l.Weights, l.Zeros, v, zs)
	}
	return l.each(n, func(link int, weight float64, message []float64, fresh bool) {
		z := zs[link*n:][:n]
		for k, theirs := range message {
			if fresh {
				z[k] += weight * (theirs - z[k])
			}
			v[k] -= z[k]
		}
	})
}

// Mix adds weight·(message − x) to dst. Unless it is to hold old messages, it takes only the fresh.
func (l *Links) Mix(dst, x []float64, hold bool) (silent int) {
	n := len(x)
	dst = dst[:n]
	if useAVX2 {
		return mixAVX2(l.Messages[:l.count()], l.Fresh, l.Silent, l.Weights, l.Zeros, x, dst, hold)
	}
	return l.each(n, func(_ int, weight float64, message []float64, fresh bool) {
		if !fresh && !hold {
			return
		}
		for k, theirs := range message {
			dst[k] += weight * (theirs - x[k])
		}
	})
}

// Join sets each link's message to x and then the link's λ, if it has room for both.
func Join(messages [][]float64, x, lambdas []float64) {
	n := len(x)
	lambdas = lambdas[:n*len(messages)]
	if useAVX2 {
		joinAVX2(messages, x, lambdas)
		return
	}
	for link, message := range messages {
		if len(message) >= 2*n {
			copy(message, x)
			copy(message[n:], lambdas[link*n:][:n])
		}
	}
}

// Reflect sets each link's message to scale·x − z, if it has room.
func Reflect(messages [][]float64, scale float64, x, zs []float64) {
	n := len(x)
	zs = zs[:n*len(messages)]
	if useAVX2 {
		reflectAVX2(messages, x, zs, scale)
		return
	}
	for link, message := range messages {
		if len(message) >= n {
			for k, z := range zs[link*n:][:n] {
				message[k] = scale*x[k] - z
			}
		}
	}
}
