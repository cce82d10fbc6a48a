#define MLST_WIDE
#include "cover/shared_search.hpp"

#ifdef MLST_X86
MLST_BEGIN_TARGET(MLST_AVX512_FEATURES)
#include "cover/batch/search.hpp"
#include "cover/worker.hpp"
MLST_END_TARGET

void mlst::work_avx512(SharedSearch& shared, bool first, const Start& start_helpers) {
    Worker<Avx512Lanes>(shared, batches_for<Avx512Lanes>(shared)).run(first, start_helpers);
}
#endif
