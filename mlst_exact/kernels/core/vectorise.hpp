#pragma once

// The next loop's arrays do not overlap.
#ifdef __clang__
#define MLST_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define MLST_INDEPENDENT _Pragma("GCC ivdep")
#endif
