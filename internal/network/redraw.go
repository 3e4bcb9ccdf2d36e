package network

// redrawing is the parameter of the random models that may come out disconnected.
type redrawing struct {
	Draw string `param:"draw" is:"connected|first" auto:"connected" help:"keep the first draw that is connected, or the very first"`
}

func (m redrawing) keepsFirst() bool { return m.Draw == "first" }

// choose returns the draw that is kept.
func (m redrawing) choose(draw func() *Graph) *Graph {
	if m.keepsFirst() {
		return draw()
	}
	return firstConnected(draw)
}
