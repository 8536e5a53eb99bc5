cordon_benchmark(profiles)
cordon_link_peer(bench_profiles NLOPT HEADERS nlopt.h LIBRARIES nlopt)
