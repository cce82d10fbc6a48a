cmake_minimum_required(VERSION 3.26)
project(mlst_exact LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
option(MLST_WARNINGS_AS_ERRORS "Fail on any compiler warning" OFF)
set(MLST_SANITIZERS "" CACHE STRING "Such as address,undefined")

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module
             OPTIONAL_COMPONENTS Development.SABIModule)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS mlst_exact/kernels/*.cpp)
set(bindings ${sources})
list(FILTER bindings INCLUDE REGEX "/kernels/bindings/")
list(REMOVE_ITEM sources ${bindings})
add_library(kernels OBJECT ${sources})
# Most of a small file's time goes to its headers, so each group is compiled as one file. The cover
# search's workers stay apart, as they switch instruction sets.
set_target_properties(kernels PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
                      POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
foreach(group core|search|papers|fujie|cover plan|routes steiner|tree_dp|worth)
  set(files ${sources})
  list(FILTER files INCLUDE REGEX "/kernels/(${group})/")
  list(FILTER files EXCLUDE REGEX "/cover/worker_")
  string(MAKE_C_IDENTIFIER ${group} name)
  set_source_files_properties(${files} PROPERTIES UNITY_GROUP ${name})
endforeach()
target_include_directories(kernels PUBLIC mlst_exact/kernels)
target_link_libraries(kernels PUBLIC Threads::Threads)

# nanobind has the stable ABI from Python 3.12 on, and ignores the request on 3.11.
nanobind_add_module(_native STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${bindings})
get_target_property(nanobind _native LINK_LIBRARIES)
list(FILTER nanobind INCLUDE REGEX "^nanobind")
target_link_libraries(_native PRIVATE kernels)
# These only pass calls on. The kernels are linked first, so their copy of a template is the one kept.
foreach(target _native ${nanobind})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # nanobind counts on Python.h for stdio.h, which the stable ABI leaves out.
  target_compile_options(${target} PRIVATE -O1 "SHELL:-include stdio.h")
endforeach()

# No kernel reads floating-point exceptions, and the flag lets clamped loops be vectorised.
# Without contraction, every instruction set takes the same steps.
target_compile_options(kernels PUBLIC -Wall -Wextra -Wshadow -fno-trapping-math -ffp-contract=off)
if(MLST_SANITIZERS)
  # GCC leaves the conversion of too large a float out of "undefined".
  string(REPLACE "undefined" "undefined,float-cast-overflow" MLST_SANITIZERS "${MLST_SANITIZERS}")
  target_compile_options(kernels PUBLIC -fsanitize=${MLST_SANITIZERS} -fno-sanitize-recover=all -g1 -O1)
  target_compile_definitions(kernels PUBLIC _GLIBCXX_ASSERTIONS)
  target_link_options(_native PRIVATE -fsanitize=${MLST_SANITIZERS})
endif()
if(MLST_WARNINGS_AS_ERRORS)
  target_compile_options(kernels PUBLIC -Werror)
endif()

install(TARGETS _native LIBRARY DESTINATION mlst_exact/kernels)
