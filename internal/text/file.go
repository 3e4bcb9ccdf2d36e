// Package text turns the bytes of an input file into text, and says what a number, a
// node's name and the words of a heading are, so that a file gives the same result however
// it was saved. Every reader under internal/input starts from its [File].
package text

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/admmsim/admmsim/internal/phrase"
)

// A File is decoded text, and what its reader has to say about it.
type File struct {
	Path, Text string
	Notes      []string // what was assumed or passed over; show them
	Err        error    // the first failure; a reader goes on harmlessly after it, and checks at its end
}

// Open reads and decodes a file.
func Open(path string, read func(path string) ([]byte, error)) (*File, error) {
	raw, err := read(path)
	if err != nil {
		return nil, err
	}
	s, err := Decode(path, raw)
	return &File{Path: path, Text: s}, err
}

// Head returns about the first size bytes of the text.
func (f *File) Head(size int) string { return f.Text[:min(len(f.Text), size)] }

// BlankOut empties the lines before an offset, so that the others keep their numbers.
func (f *File) BlankOut(offset int) {
	f.Text = strings.Repeat("\n", strings.Count(f.Text[:offset], "\n")) + f.Text[offset:]
}

// Lines yields each line with its number, trimmed. It skips those that are blank or
// start with one of the comment marks, and stops at a failure.
func (f *File) Lines(commentMarks string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(f.Text) {
			number++
			line = strings.TrimSpace(line)
			if line == "" || strings.IndexByte(commentMarks, line[0]) >= 0 {
				continue
			}
			if f.Err != nil || !yield(number, line) {
				return
			}
		}
	}
}

// where names a line; line 0 is the file as a whole.
func (f *File) where(line int) string {
	if line == 0 {
		return f.Path
	}
	return f.Path + ":" + strconv.Itoa(line)
}

// Notef adds a note that starts with the file and the line.
func (f *File) Notef(line int, format string, args ...any) {
	f.Notes = append(f.Notes, f.where(line)+": "+fmt.Sprintf(format, args...))
}

// Errorf returns an error that starts with the file and the line. If it quotes garbled
// text, it says how to mend that.
func (f *File) Errorf(line int, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	if Garbled(err.Error()) {
		return fmt.Errorf("%s: %w; %c stands for a byte that is not UTF-8, so save the file as UTF-8", f.where(line), err, utf8.RuneError)
	}
	return fmt.Errorf("%s: %w", f.where(line), err)
}

// Fail keeps err, unless it is nil or something has failed before.
func (f *File) Fail(err error) { f.Err = cmp.Or(f.Err, err) }

// Failf is Fail of Errorf.
func (f *File) Failf(line int, format string, args ...any) { f.Fail(f.Errorf(line, format, args...)) }

// Garbled reports whether [Decode] met a byte in s that is not UTF-8.
func Garbled(s string) bool { return strings.Contains(s, string(utf8.RuneError)) }

// RequireUTF8 fails at a garbled name or heading. Call it for those that are used, since
// two of them may have become one.
func (f *File) RequireUTF8(line int, names ...string) {
	if i := slices.IndexFunc(names, Garbled); i >= 0 {
		f.Failf(line, "cannot read %s", phrase.Quote(names[i]))
	}
}

// NotRead fails at a format. The advice says what would be read.
func (f *File) NotRead(format, advice string) {
	f.Failf(0, "this is %s, which is not read here; %s", format, advice)
}

// Limits on input files, each checked before the memory for it is taken.
const (
	MaxLineBytes = 16 << 20    // of one line
	MaxRows      = 25_000_000  // lines of a table
	MaxCells     = 100_000_000 // cells of a table
	MaxNesting   = 100         // depth of brackets or elements
	MaxAgents    = 2_000_000
	MaxLinks     = 20_000_000 // before repeats are merged
)

// Within fails if there are more than most of some things, and reports whether all is well.
func (f *File) Within(things string, count, most int) bool {
	if count > most && f.Err == nil {
		f.Err = phrase.LimitError(f.Path, "the number of "+things, most)
	}
	return f.Err == nil
}
