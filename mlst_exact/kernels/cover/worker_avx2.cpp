#define MLST_WIDE
#include "cover/shared_search.hpp"

#ifdef MLST_X86
MLST_BEGIN_TARGET(MLST_AVX2_FEATURES)
#include "cover/batch/search.hpp"
#include "cover/worker.hpp"
MLST_END_TARGET

void mlst::work_avx2(SharedSearch& shared, bool first, const Start& start_helpers) {
    Worker<Avx2Lanes>(shared, batches_for<Avx2Lanes>(shared)).run(first, start_helpers);
}
#endif
