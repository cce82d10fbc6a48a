#pragma once

// The next loop's arrays do not overlap.
#ifdef __clang__
#define MLST_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define MLST_INDEPENDENT _Pragma("GCC ivdep")
#endif

// The next function, with all that it calls, is also compiled for AVX2, and the loader chooses.
// It must not throw, and ThreadSanitizer cannot run the loader's chooser.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && __GNUC__ >= 12 && \
    !defined(__SANITIZE_THREAD__)
#define MLST_CLONED [[gnu::target_clones("arch=x86-64-v3", "default"), gnu::flatten]]
#else
#define MLST_CLONED
#endif
