include(ImportLibrary)
cordon_import_library(ASL asl_pfgh.h amplsolver libamplsolver-dev ampl-netlib-solvers asl)
