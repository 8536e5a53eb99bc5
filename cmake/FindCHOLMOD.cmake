include(ImportLibrary)
cordon_import_library(CHOLMOD cholmod.h cholmod libsuitesparse-dev suitesparse)
