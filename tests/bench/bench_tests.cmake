find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME plot_profiles COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_LIST_DIR}/plot_profiles_test.py)
