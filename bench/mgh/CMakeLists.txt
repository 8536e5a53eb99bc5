cordon_benchmark(mgh)
cordon_link_peer(bench_mgh IPOPT HEADERS IpStdCInterface.h LIBRARIES ipopt)
cordon_link_peer(bench_mgh LBFGSB LIBRARIES lbfgsb)
