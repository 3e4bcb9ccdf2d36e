package main

func Example() {
	main()
	// Output:
	// 0% converged
	// 20% biased
}
