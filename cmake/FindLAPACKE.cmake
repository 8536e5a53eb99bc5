include(ImportLibrary)
cordon_import_library(LAPACKE lapacke.h lapacke liblapacke-dev openblas)
