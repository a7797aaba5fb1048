cmake_minimum_required(VERSION 3.20...4.0)
# Aligned new needs macOS 10.13, and std::variant and std::optional 10.14.
if(NOT DEFINED ENV{MACOSX_DEPLOYMENT_TARGET})
  set(CMAKE_OSX_DEPLOYMENT_TARGET 10.15 CACHE STRING "The oldest macOS to build for")
endif()
project(fjsway LANGUAGES CXX)

option(FJSWAY_WERROR "Treat compiler warnings as errors" OFF)
option(FJSWAY_UNITY "Compile a few large units; turn off for quick rebuilds" ON)
option(FJSWAY_SMOKE "Build a test program in place of the module, for a target without Python" OFF)
set(FJSWAY_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
if(FJSWAY_SMOKE)
  list(FILTER sources EXCLUDE REGEX "/cpp/bindings/")
  add_executable(_core ${sources} .ci/smoke.cpp)
else()
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  pybind11_add_module(_core NO_EXTRAS ${sources})
  # cmeel-eigen installs Eigen where CMake does not look. Without it, a system Eigen serves.
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -m cmeel cmake
    OUTPUT_VARIABLE cmeel_prefix OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()

find_package(Eigen3 CONFIG REQUIRED HINTS "${cmeel_prefix}")
find_package(Threads REQUIRED)
target_compile_features(_core PRIVATE cxx_std_20)
target_include_directories(_core PRIVATE cpp)
target_link_libraries(_core PRIVATE Eigen3::Eigen Threads::Threads)

# Parsing and instantiating headers is most of the build, so the sources are compiled as a few large
# units, with pybind11 in one and Eigen's factorisation in another. Names in unnamed namespaces must
# therefore differ within a unit.
set_target_properties(_core PROPERTIES UNITY_BUILD ${FJSWAY_UNITY} UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  file(RELATIVE_PATH name "${PROJECT_SOURCE_DIR}/cpp" "${source}")
  if(name MATCHES "^bindings/")
    set(unit bindings)
  elseif(name MATCHES "^solvers/(lu|ordering)\\.")
    set(unit factors)
  elseif(name MATCHES "^(runtime|graph|solvers|direct|read)/")
    set(unit solvers)
  else()
    set(unit methods)
  endif()
  set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${unit})
endforeach()

if(MSVC)
  # The sources have Greek letters, and the large units more sections than the default allows.
  target_compile_options(_core PRIVATE /utf-8 /bigobj)
  # From 17.10, a std::mutex otherwise crashes with the older runtime that Python may have loaded.
  target_compile_definitions(_core PRIVATE _DISABLE_CONSTEXPR_MUTEX_CONSTRUCTOR)
elseif(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Without fused multiply-add, every instruction set rounds alike. -fopenmp-simd enables the
  # vectorisation pragmas only; no OpenMP runtime is linked.
  target_compile_options(_core PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off -fno-trapping-math
                                       -fno-math-errno -fopenmp-simd)
  if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
    # The pragmas are requests. Clang warns of each that it declines.
    target_compile_options(_core PRIVATE -Wno-pass-failed)
    # Clang 19 warns of a deprecated call inside libstdc++ 12's own stable_sort.
    target_compile_options(_core PRIVATE -Wno-deprecated-declarations)
  endif()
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
