# What cordon-ampl and libcordon-ipopt share: a sparse model, posed through the ABI under Ipopt's options.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(cordon_nlp STATIC ${sources})
cordon_unite_by_folder(cordon_nlp)
target_include_directories(cordon_nlp PUBLIC ${PROJECT_SOURCE_DIR}/capi)
target_link_libraries(cordon_nlp PUBLIC cordon cordon_settings)
