package text

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"regexp"
	"unsafe"

	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/phrase"
)

var bzip2Start = regexp.MustCompile(`^BZh[1-9](1AY&SY|\x17rE8P)`)

// unpack undoes gzip or bzip2.
func unpack(path string, raw []byte) ([]byte, error) {
	switch {
	case len(raw) > inputfile.MaxBytes:
		return nil, inputfile.TooLarge(path)
	case bzip2Start.Match(raw[:min(len(raw), 10)]):
		return inputfile.ReadAll(path, bzip2.NewReader(bytes.NewReader(raw)), 0)
	case !bytes.HasPrefix(raw, []byte("\x1f\x8b")):
		return raw, nil
	}
	r, err := gzip.NewReader(bytes.NewReader(raw))
	if err != nil {
		return nil, inputfile.Explain(path, err)
	}
	// The trailer gives the unpacked size. It is noise in a file cut short,
	// which shows as a size that deflate could not have reached.
	const bestRatio = 1032
	size := int(binary.LittleEndian.Uint32(raw[len(raw)-4:]))
	switch {
	case size/bestRatio >= len(raw):
		size = 0
	case size > inputfile.MaxBytes:
		return nil, phrase.LimitError(path, "the unpacked size in bytes (unless the file is cut short)", inputfile.MaxBytes)
	}
	return inputfile.ReadAll(path, r, size)
}

// asString shares the bytes of a large file, since a copy would double the memory that
// it takes to refuse one that is over a limit. Nothing writes to a file's bytes once they are read.
func asString(raw []byte) string {
	const largestCopied = 64 << 20
	if len(raw) <= largestCopied {
		return string(raw)
	}
	return unsafe.String(&raw[0], len(raw))
}
