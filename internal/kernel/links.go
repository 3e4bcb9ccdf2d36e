package kernel

// These are the loops that a method runs over an agent's links. One call serves all the links, so
// that it pays even with a few unknowns. What an agent keeps for its links lies link after link in
// one slice. Both forms of a kernel take the same operations in the same order.

// Link is the message that has come on a link, or the one that is to go, with the link's own weight.
// A message that is shorter than the agent's vector counts as none.
type Link = struct {
	Message []float64
	Weight  float64
}

// Ascend takes λ += s and then q += λ + s on each link, where s = weight·(x − message), or 0
// if there is no message.
func Ascend(q, lambdas, x []float64, links []Link) {
	n := len(x)
	q, lambdas = q[:n], lambdas[:n*len(links)]
	if useAVX2 {
		ascendAVX2(links, x, q, lambdas)
		return
	}
	for j, link := range links {
		lambda := lambdas[j*n:][:n]
		if len(link.Message) < n {
			AddScaled(q, 1, lambda)
			continue
		}
		for k, theirs := range link.Message[:n] {
			s := link.Weight * (x[k] - theirs)
			lambda[k] += s
			q[k] += lambda[k] + s
		}
	}
}

// Heal is [Ascend] from (λ − λ′)/2 in place of λ, where the message has the neighbour's λ′ after
// its x. Where it has only x, λ stays as it is.
func Heal(q, lambdas, x []float64, links []Link) {
	n := len(x)
	q, lambdas = q[:n], lambdas[:n*len(links)]
	if useAVX2 {
		healAVX2(links, x, q, lambdas, 0.5)
		return
	}
	for j, link := range links {
		lambda := lambdas[j*n:][:n]
		if len(link.Message) < n {
			AddScaled(q, 1, lambda)
			continue
		}
		theirLambda := link.Message[n:]
		for k, theirs := range link.Message[:n] {
			s := link.Weight * (x[k] - theirs)
			if len(theirLambda) >= n {
				lambda[k] = (lambda[k]-theirLambda[k])/2 + s
			}
			q[k] += lambda[k] + s
		}
	}
}

// Join sets each link's message to x and then the link's λ, if it has room for both.
func Join(links []Link, x, lambdas []float64) {
	n := len(x)
	lambdas = lambdas[:n*len(links)]
	if useAVX2 {
		joinAVX2(links, x, lambdas)
		return
	}
	for j, link := range links {
		if len(link.Message) >= 2*n {
			copy(link.Message, x)
			copy(link.Message[n:], lambdas[j*n:][:n])
		}
	}
}

// Relax takes z += weight·(message − z) on each link that has a message, and then v −= z on all.
func Relax(v, zs []float64, links []Link) {
	n := len(v)
	zs = zs[:n*len(links)]
	if useAVX2 {
		relaxAVX2(links, v, zs)
		return
	}
	for j, link := range links {
		z := zs[j*n:][:n]
		if len(link.Message) < n {
			AddScaled(v, -1, z)
			continue
		}
		for k, theirs := range link.Message[:n] {
			z[k] += link.Weight * (theirs - z[k])
			v[k] -= z[k]
		}
	}
}

// Reflect sets each link's message to scale·x − z.
func Reflect(links []Link, scale float64, x, zs []float64) {
	n := len(x)
	zs = zs[:n*len(links)]
	if useAVX2 {
		reflectAVX2(links, x, zs, scale)
		return
	}
	for j, link := range links {
		if len(link.Message) < n {
			continue
		}
		for k, z := range zs[j*n:][:n] {
			link.Message[k] = scale*x[k] - z
		}
	}
}

// Mix adds weight·(message − x) to dst for each link that has a message.
func Mix(dst, x []float64, links []Link) {
	n := len(x)
	dst = dst[:n]
	if useAVX2 {
		mixAVX2(links, x, dst)
		return
	}
	for _, link := range links {
		if len(link.Message) < n {
			continue
		}
		for k, theirs := range link.Message[:n] {
			dst[k] += link.Weight * (theirs - x[k])
		}
	}
}
