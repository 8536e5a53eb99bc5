cordon_benchmark(million)
