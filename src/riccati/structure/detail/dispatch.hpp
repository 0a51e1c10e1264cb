#pragma once

// Marks a loop nest to be compiled for several instruction sets, of which the loader picks the best
// that the processor has. ThreadSanitizer cannot run such a choice, which precedes its own start.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define RICCATI_VECTOR_CLONES [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")]]
#else
#define RICCATI_VECTOR_CLONES
#endif
