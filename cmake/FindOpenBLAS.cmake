include(ImportLibrary)
cordon_import_library(OpenBLAS cblas.h openblas libopenblas-dev openblas)
