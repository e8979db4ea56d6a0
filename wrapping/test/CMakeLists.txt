itk_python_add_test(NAME itkBoxSplinePythonTest COMMAND -B ${CMAKE_CURRENT_SOURCE_DIR}/itkBoxSplinePythonTest.py)

# The other tests need pytest and Pillow, and hold the wrapping against the program, which a module's build lacks.
set(BoxSpline_PROGRAM_BUILD_DIR "" CACHE PATH "A build tree with the program and the samples, for more Python tests")
mark_as_advanced(BoxSpline_PROGRAM_BUILD_DIR)
if(BoxSpline_PROGRAM_BUILD_DIR)
  itk_python_add_test(NAME itkBoxSplineAgreesWithProgramPythonTest
    TEST_DRIVER_ARGS --add-before-env PYTHONPATH ${BoxSpline_SOURCE_DIR}/test/program
    COMMAND -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
  set_property(TEST itkBoxSplineAgreesWithProgramPythonTest APPEND PROPERTY ENVIRONMENT
    BOXSPLINE_PROGRAM=${BoxSpline_PROGRAM_BUILD_DIR}/bin/boxspline
    BOXSPLINE_SAMPLES=${BoxSpline_PROGRAM_BUILD_DIR}/test/Input)
endif()
