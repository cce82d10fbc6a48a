#include "cover/worker.hpp"

void mlst::work_portable(SharedSearch& shared, bool first, const Start& start_helpers) {
    Worker<PortableLanes>(shared, nullptr).run(first, start_helpers);
}
