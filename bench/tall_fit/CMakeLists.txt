cordon_benchmark(tall_fit fit_peers)
