// Package text is the one place where input files become text, tables, numbers
// and node names, so that a file gives the same result however it was saved.
//
// [Decode] settles the encoding and the line ends, and [ParseTable] the
// separator, comments, titles and header. What cannot be told from the file is
// an error, and what is passed over is listed in [Table.Notes].
package text
