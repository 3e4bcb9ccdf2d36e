package main

// The likeliest rate is the mean of the counts 2 to 6.
func Example() {
	main()
	// Output: converged at the rate 4.0000
}
