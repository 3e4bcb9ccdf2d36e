package origin

// Plugin identifies the code of one choice that a plug-in has added.
type Plugin struct {
	Code     string            `json:"code"`               // a digest of its file, and of what that loads
	Versions string            `json:"versions,omitempty"` // of Python and NumPy
	Reads    map[string]string `json:"reads,omitempty"`    // the digest of each file that its runs have read
}
