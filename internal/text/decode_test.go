package text

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func gzipped(raw []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(raw)
	_ = w.Close()
	return packed.Bytes()
}

func TestTextIsTheSameHoweverItWasSaved(t *testing.T) {
	const want = "from,to\nZürich,Œuvre €5\n"
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":                unicode.UTF8,
		"UTF-8 with a mark":    unicode.UTF8BOM,
		"UTF-16LE with a mark": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE with a mark": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			raw, err := enc.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			for _, raw := range [][]byte{raw, gzipped(raw)} {
				if got, err := Decode("f", raw); got != want || err != nil {
					t.Errorf("%s, %q: got %q, %v", name, end, got, err)
				}
			}
		}
	}
}

func TestJoinedFilesKeepTheirNames(t *testing.T) {
	if got, _ := Decode("f", []byte("\uFEFFZürich\n\uFEFFZürich Z\xfcrich\n\x1a")); got != "Zürich\nZürich Z\uFFFDrich\n" {
		t.Errorf("got %q", got)
	}
}

func TestWhatIsNotTextIsRefusedByName(t *testing.T) {
	packed := gzipped(bytes.Repeat([]byte("1 2\n"), 1000))
	for raw, want := range map[string]string{
		"PK\x03\x04rest":               "xlsx",
		"a\r\nb\x00\x01cdefghijklmnop": "f:2: this is binary",
		"a\x00b\x00":                   "save the file as UTF-8",
		string(packed[:len(packed)/2]): "cut short",
	} {
		_, err := Decode("f", []byte(raw))
		wantError(t, err, want)
	}
}

func TestLimitsAreRefusedWithTheirFigure(t *testing.T) {
	_, err := Decode("f", bytes.Repeat([]byte("x"), MaxLineBytes+2))
	wantError(t, err, "f:1: the line's length in bytes is over the limit of 16,777,216")

	promisesAGibibyte := append(gzipped(nil), make([]byte, 2<<20)...)
	promisesAGibibyte[len(promisesAGibibyte)-1] = 0x40
	_, err = Decode("f", promisesAGibibyte)
	wantError(t, err, "limit of 536,870,912")
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xff\xfea\x00", "\x00a\x00b", "Z\xfcrich", string(gzipped([]byte("1 2")))} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		if s, err := Decode("f", raw); err == nil && (!utf8.ValidString(s) || strings.ContainsAny(s, "\r\x00")) {
			t.Fatalf("decoded to %q", s)
		}
	})
}

func TestEveryKindOfLineEndBecomesOneNewline(t *testing.T) {
	for raw, want := range map[string]string{
		"a\rb\r": "a\nb\n", "a\r\nb": "a\nb", "a\r\r\nb": "a\nb", "a\r\rb": "a\n\nb", "a\r\r\r\nb": "a\n\nb", "a\n\r\nb": "a\n\nb",
	} {
		if got, err := Decode("f", []byte(raw)); got != want || err != nil {
			t.Errorf("%q: got %q, %v; want %q", raw, got, err, want)
		}
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}
