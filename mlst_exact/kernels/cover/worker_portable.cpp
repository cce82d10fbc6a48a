#include "cover/batch/search.hpp"
#include "cover/worker.hpp"

void mlst::work_portable(SharedSearch& shared, bool first, const Start& start_helpers) {
    Worker<PortableLanes>(shared, batches_for<PortableLanes>(shared)).run(first, start_helpers);
}
