# The C library by itself. The R package has its own build, in configure and src/Makevars.in.
cmake_minimum_required(VERSION 3.18)
file(STRINGS DESCRIPTION version REGEX "^Version:")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(overdiff VERSION ${version} LANGUAGES C)

option(BUILD_SHARED_LIBS "Build a shared library" ON)
option(OD_WITH_THREADS "Use POSIX threads if they are found" ON)
option(OD_BUILD_TESTS "Build the tests and the examples" ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
include(GNUInstallDirs)

# The tests link these objects, to reach what the library does not export.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.c)
list(FILTER sources EXCLUDE REGEX "^src/(r/|init[.]c$)")
add_library(core OBJECT ${sources})
target_include_directories(core PUBLIC src inst/include)
target_compile_definitions(core PRIVATE OD_EXPORTING)

if(NOT LAPACK_LIBRARIES) # a cross-compilation gives them
  find_package(LAPACK REQUIRED)
endif()
set(libraries ${LAPACK_LIBRARIES} -lm)
find_package(Threads)
if(OD_WITH_THREADS AND CMAKE_USE_PTHREADS_INIT)
  list(APPEND libraries ${CMAKE_THREAD_LIBS_INIT})
else()
  target_compile_definitions(core PUBLIC OD_NO_THREADS)
endif()
target_link_libraries(core PUBLIC ${libraries})

add_library(overdiff $<TARGET_OBJECTS:core>)
target_link_libraries(overdiff PRIVATE ${libraries})
target_include_directories(overdiff INTERFACE inst/include)
set_target_properties(overdiff PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1)

list(JOIN libraries " " private_libraries)
file(CONFIGURE OUTPUT overdiff.pc @ONLY CONTENT [[
Name: overdiff
Description: ARFIMA models by exact likelihood, for any d
Version: @PROJECT_VERSION@
Cflags: -I@CMAKE_INSTALL_FULL_INCLUDEDIR@
Libs: -L@CMAKE_INSTALL_FULL_LIBDIR@ -loverdiff
Libs.private: @private_libraries@
]])
install(TARGETS overdiff)
install(FILES inst/include/overdiff.h inst/include/overdiff_analysis.h TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/overdiff.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(OD_BUILD_TESTS)
  enable_testing()
  foreach(example fit forecast)
    add_executable(${example} examples/${example}.c)
    target_link_libraries(${example} overdiff)
  endforeach()
  file(GLOB tests CONFIGURE_DEPENDS tests/c/test_*.c)
  foreach(test ${tests})
    get_filename_component(name ${test} NAME_WE)
    add_executable(${name} ${test})
    target_link_libraries(${name} core Threads::Threads)
    add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endforeach()
  set_tests_properties(test_arguments PROPERTIES COST 100) # the longest starts first
endif()
