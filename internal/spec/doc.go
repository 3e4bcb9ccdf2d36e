// Package spec reads and writes choices: "name" or "name:key=value,key=value".
//
// A choice's parameters are the tagged fields of a struct, whose values before
// [Decode] are the defaults. Parsing, validation, listings and the settings
// stored in a result all come from that one declaration:
//
//	type burst struct {
//		Rate   float64 `param:"rate" is:"probability" help:"long-run share lost"`
//		Length float64 `param:"length" is:"positive" help:"mean burst, in messages"`
//	}
//
// The tags are:
//
//	param  the key
//	help   one line about it
//	is     rules, comma separated: positive, nonnegative, probability, file,
//	       required, or the allowed words as "heal|hold|skip"; for tuning
//	       also tuned (searched with the penalty) and fraction (kept below 1)
//	auto   how the default is derived, for a field left at its zero value
//
// A field is a float64, int, bool, string, time.Duration, *float64 (nil until
// given, for when zero is a real value), or a type that marshals as text.
// The fields of an embedded struct count as the outer one's.
package spec
