cordon_benchmark(subproblem OpenBLAS::OpenBLAS LAPACKE::LAPACKE)
