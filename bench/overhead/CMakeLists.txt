cordon_benchmark(overhead LAPACKE::LAPACKE OpenBLAS::OpenBLAS)
