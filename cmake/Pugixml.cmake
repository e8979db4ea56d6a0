# Provides pugixml::pugixml: the system's, or else a pinned release.
find_package(pugixml 1.11 CONFIG QUIET)
if(NOT TARGET pugixml::pugixml)
  include(FetchContent)
  FetchContent_Declare(pugixml GIT_REPOSITORY https://github.com/zeux/pugixml.git GIT_TAG v1.14 GIT_SHALLOW ON)
  FetchContent_MakeAvailable(pugixml)
endif()
