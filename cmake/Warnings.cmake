# Turns warnings on for one of our own targets, and holds MSVC to the standard.
function(boxspline_warn target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${BoxSpline_WARNINGS_AS_ERRORS}>:-Werror>)
  elseif(MSVC)
    # The first five report implicit conversions, which GCC is not asked about either. The last two report exported
    # classes with members of the standard library.
    target_compile_options(${target} PRIVATE /wd4018 /wd4244 /wd4245 /wd4267 /wd4305 /wd4251 /wd4275)
    target_compile_definitions(${target} PRIVATE _CRT_SECURE_NO_WARNINGS)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
    # By default MSVC rejects a lambda that uses a constant without capturing it, and limits a file's templates.
    target_compile_options(${target} PRIVATE /permissive- /Zc:lambda /bigobj)
  endif()
endfunction()
