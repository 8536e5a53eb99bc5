cordon_benchmark(nist fit_peers)
