cordon_benchmark(repeated)
cordon_link_peer(bench_repeated MINPACK HEADERS cminpack.h LIBRARIES cminpack)
cordon_link_peer(bench_repeated IPOPT HEADERS IpStdCInterface.h LIBRARIES ipopt)
