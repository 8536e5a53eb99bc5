cordon_benchmark(nonsmooth_fit)
cordon_link_peer(bench_nonsmooth_fit IPOPT HEADERS IpStdCInterface.h LIBRARIES ipopt)
