package text

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/admmsim/admmsim/internal/inputfile"
	"github.com/admmsim/admmsim/internal/phrase"
)

// Decode returns a file's text as UTF-8 with \n line ends. It undoes gzip and bzip2, and
// reads UTF-8, or UTF-16 that has a byte-order mark. Any other byte becomes U+FFFD; see
// [File.RequireUTF8]. It refuses binary files and overlong lines.
func Decode(path string, raw []byte) (string, error) {
	raw, err := unpack(path, raw)
	if err != nil {
		return "", err
	}
	s := strings.TrimPrefix(asString(raw), byteOrderMark)
	for _, format := range binaryFormats {
		if strings.HasPrefix(s[min(len(s), format.offset):], format.magic) {
			return "", fmt.Errorf("%s: this is %s", path, format.advice)
		}
	}
	if !utf8.ValidString(s) { // or else the decoder would change nothing
		s, _, err = transform.String(unicode.BOMOverride(unicode.UTF8.NewDecoder()), s)
		if err != nil {
			return "", inputfile.Explain(path, err)
		}
	}
	s = strings.ReplaceAll(s, byteOrderMark, "") // in the middle of files that were joined
	s = strings.TrimRight(s, "\x1a")             // the end-of-file mark of DOS
	if strings.Contains(s, "\r") {
		s = lineEnds.Replace(s)
	}
	return s, checkLines(path, s)
}

const byteOrderMark = "\uFEFF"

// Python's csv module writes \r\r\n on Windows unless told otherwise.
var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

var binaryFormats = []struct {
	offset        int
	magic, advice string
}{
	{0, "PK\x03\x04", "a zip archive, a spreadsheet (xlsx, ods) or NumPy's npz; unpack it, or save the sheet as CSV"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook (xls); save the sheet as CSV"},
	{0, "\xfd7zXZ", "compressed with xz; unpack it first"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
	{0, "7z\xbc\xaf", "a 7z archive; unpack it first"},
	{0, "Rar!\x1a", "a RAR archive; unpack it first"},
	{257, "ustar\x00", "a tar archive; unpack it first"},
	{257, "ustar  \x00", "a tar archive; unpack it first"},
	{0, "\x93NUMPY", "a NumPy array; write it with numpy.savetxt"},
	{0, "\x80\x04\x95", "a Python pickle; save the data as CSV"},
	{0, "\x80\x05\x95", "a Python pickle; save the data as CSV"},
	{0, "MATLAB 5.0 MAT", "a MATLAB file; write it with writematrix, or a MATPOWER case with savecase as .m"},
	{0, "MATLAB 7.3 MAT", "a MATLAB file; write it with writematrix, or a MATPOWER case with savecase as .m"},
	{0, "\x89HDF", "HDF5; save the data as CSV"},
	{0, "PAR1\x15", "Parquet; save the table as CSV"},
	{0, "ARROW1\x00", "Feather (Arrow); save the table as CSV"},
	{0, "SQLite format 3\x00", "an SQLite database; save the table as CSV"},
	{0, "RDX3\nX\n", "R data; write the table with write.csv"},
	{0, "X\n\x00\x00\x00", "R data; write the table with write.csv"},
	{0, "\xd4\xc3\xb2\xa1", "a packet capture (pcap); give a table of what it measured"},
	{0, "\x89PNG", "a PNG image; give the data as text"},
	{0, "%PDF-", "a PDF document; export the data as text"},
	{0, "version https://git-lfs", "a Git LFS pointer, not the data; run git lfs pull"},
}

// checkLines refuses control characters, which no text holds, and long lines.
func checkLines(path, s string) error {
	line, start := 1, 0
	for i := range len(s) {
		switch c := s[i]; {
		case i-start > MaxLineBytes:
			return phrase.LimitError(fmt.Sprintf("%s:%d", path, line), "the line's length in bytes", MaxLineBytes)
		case c >= ' ':
		case c == '\n':
			line, start = line+1, i+1
		case c != '\t' && c != '\v' && c != '\f' && c != '\x1b':
			return fmt.Errorf("%s:%d: this is binary data, not text (byte %#02x); save the file as UTF-8 text", path, line, c)
		}
	}
	return nil
}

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
