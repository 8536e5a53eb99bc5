cordon_benchmark(structured cordon::cpp)
