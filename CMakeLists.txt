cmake_minimum_required(VERSION 3.20...4.0)
project(fjsway LANGUAGES CXX)

option(FJSWAY_WERROR "Treat compiler warnings as errors" OFF)
set(FJSWAY_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

# cmeel-eigen installs Eigen where CMake does not look. Without it, a system Eigen serves.
execute_process(
  COMMAND "${Python_EXECUTABLE}" -m cmeel cmake
  OUTPUT_VARIABLE cmeel_prefix OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(Eigen3 CONFIG REQUIRED HINTS "${cmeel_prefix}")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${sources})
target_compile_features(_core PRIVATE cxx_std_20)
target_include_directories(_core PRIVATE cpp)
target_link_libraries(_core PRIVATE Eigen3::Eigen Threads::Threads)

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Without fused multiply-add, every instruction set rounds alike. -fopenmp-simd enables the
  # vectorisation pragmas only; no OpenMP runtime is linked.
  target_compile_options(_core PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off -fno-trapping-math
                                       -fopenmp-simd)
  if(FJSWAY_SANITIZE)
    target_compile_options(_core PRIVATE -fsanitize=${FJSWAY_SANITIZE} -fno-sanitize-recover=all
                                         -O1 -g1 -D_GLIBCXX_ASSERTIONS)
    target_link_options(_core PRIVATE -fsanitize=${FJSWAY_SANITIZE})
  endif()
  if(FJSWAY_WERROR)
    target_compile_options(_core PRIVATE -Werror)
  endif()
endif()

install(TARGETS _core DESTINATION fjsway)
