# Turns warnings on for one of our own targets.
function(boxspline_warn target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${BoxSpline_WARNINGS_AS_ERRORS}>:-Werror>)
  endif()
endfunction()
