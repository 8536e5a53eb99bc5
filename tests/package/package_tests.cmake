set(here ${CMAKE_CURRENT_LIST_DIR})
find_package(Python3 REQUIRED COMPONENTS Interpreter)

add_test(NAME project_rules COMMAND Python3::Interpreter -B ${here}/project_rules_test.py)
set_tests_properties(project_rules PROPERTIES ENVIRONMENT CORDON_LIBRARY=$<TARGET_FILE:cordon>)

if(CORDON_SANITIZE)
  set(client_flags -fsanitize=${CORDON_SANITIZE})
else()
  add_test(NAME generated_docs
           COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/docs/generate.py $<TARGET_FILE:cordon> --check)
endif()
add_test(NAME installed_package
         COMMAND bash ${here}/installed_package.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR} "${client_flags}")
