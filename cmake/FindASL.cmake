include(ImportLibrary)
cordon_import_library(ASL asl_pfgh.h "amplsolver;asl" libamplsolver-dev ampl-netlib-solvers asl)
