ridgelcs_add_layer(Base
  SOURCES
    Attributes.cxx
    Eigenpair.cxx
    MemoryWatch.cxx
    Pages.cxx
    SamplingGrid.cxx
    Spillable.cxx
    System.cxx
    Threads.cxx
    Units.cxx
    Words.cxx)
target_link_libraries(RidgeLCSBase PUBLIC Eigen3::Eigen OpenMP::OpenMP_CXX hwy::hwy)

# Vectors whose length is not known when compiling cannot be members of a struct. Processors that
# have them get NEON, or plain doubles. SSSE3 without SSE4 is too rare to be worth compiling for.
target_compile_definitions(RidgeLCSBase PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)"
  "$<$<CXX_COMPILER_ID:MSVC>:NOMINMAX>")

# libc++ before version 20 reads only whole numbers.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles([[
  #include <charconv>
  int main(int, char** words) { double x; return !std::from_chars(*words, *words, x).ptr; }]]
  RIDGELCS_HAS_FROM_CHARS)
if (NOT RIDGELCS_HAS_FROM_CHARS)
  find_package(FastFloat REQUIRED)
  target_link_libraries(RidgeLCSBase PRIVATE FastFloat::fast_float)
  target_compile_definitions(RidgeLCSBase PRIVATE RIDGELCS_USE_FAST_FLOAT)
endif ()
