find_package(Python3 REQUIRED COMPONENTS Interpreter)

function(cordon_script_test name)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${name}_test.py)
  set(environment CORDON_BUILD=${PROJECT_BINARY_DIR} CORDON_LIBRARY=$<TARGET_FILE:cordon>
                  CORDON_SANITIZE=${CORDON_SANITIZE} CORDON_PYTHON=${CORDON_PYTHON})
  # The cost makes these long tests start first.
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" COST 100)
endfunction()

cordon_script_test(project_rules)
cordon_script_test(manual)
if(NOT CORDON_SANITIZE)
  cordon_script_test(packages)
  add_test(NAME generated_docs
           COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/docs/generate.py $<TARGET_FILE:cordon> --check)
endif()
