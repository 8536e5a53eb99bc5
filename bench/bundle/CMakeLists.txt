cordon_benchmark(bundle)
