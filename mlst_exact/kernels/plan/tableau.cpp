#include "plan/tableau.hpp"

#include <bit>

namespace mlst {
namespace {

constexpr float unbounded = 1e15f;
constexpr float feasibility = 2e-4f, optimality = 2e-6f, least_pivot = 2e-3f, negligible = 1e-6f;

// Non-negative floats are ordered as their bits are, and only reductions of integers vectorise.
int bits_of(float value) { return std::bit_cast<int>(value); }

using Vector [[gnu::vector_size(32), gnu::may_alias]] = float;
Vector& vector_at(float* first) { return *reinterpret_cast<Vector*>(first); }
const Vector& vector_at(const float* first) { return *reinterpret_cast<const Vector*>(first); }
float total(const Vector& eight) {
    const auto four = __builtin_shufflevector(eight, eight, 0, 1, 2, 3) +
                      __builtin_shufflevector(eight, eight, 4, 5, 6, 7);
    const auto two = four + __builtin_shufflevector(four, four, 2, 3, 2, 3);
    return two[0] + two[1];
}

}  // namespace

void Tableau::reset(const std::vector<float>& costs) {
    *this = {};
    place_.assign(costs.size(), -1);
    flipped_.assign(costs.size(), false);
    for (int column = 0; column < std::ssize(costs); ++column) {
        if (costs[column] < 0) continue;
        place_[column] = ~width();
        nonbasic_.push_back(column);
        reduced_.push_back(costs[column]);
    }
    reduced_.resize(stride_ = padded());
}

MLST_CLONED void Tableau::add_line(float* to, int from, float factor) const {
    const float* source = line(from);
    MLST_INDEPENDENT
    for (int j = 0, end = padded(); j < end; ++j) to[j] += factor * source[j];
}

void Tableau::add_row(int row, std::span<const Term> terms, int need) {
    entries_.resize(entries_.size() + stride_);
    float* fresh = line(height());
    float value = static_cast<float>(-need);
    for (const auto [column, coefficient] : terms) {
        const auto factor = static_cast<float>(flipped_[column] ? -coefficient : coefficient);
        value += coefficient * value_of(column);
        if (place_[column] >= 0)
            add_line(fresh, place_[column], factor);
        else
            fresh[~place_[column]] += factor;
    }
    basic_.push_back(~row);
    value_.push_back(value);
    upper_.push_back(unbounded);
    norm_.push_back(norm(height() - 1));
}

void Tableau::flip_line(int i, float upper) {
    for (float& entry : std::span(line(i), padded())) entry = -entry;
    value_[i] = upper - value_[i];
    flipped_[basic_[i]] ^= 1;
}

void Tableau::remove_nonbasic(int j) {
    const int last = width() - 1;
    for (int i = 0; i < height(); ++i) {
        norm_[i] = std::max(norm_[i] - line(i)[j] * line(i)[j], 1.0f);
        line(i)[j] = line(i)[last];
        line(i)[last] = 0;
    }
    reduced_[j] = reduced_[last];
    reduced_[last] = 0;
    nonbasic_[j] = nonbasic_[last];
    if (j != last && nonbasic_[j] >= 0) place_[nonbasic_[j]] = ~j;
    nonbasic_.pop_back();
}

// A basic column keeps its line, with 0 for both bounds, and goes when it leaves the basis.
void Tableau::fix(int column, bool value) {
    const bool is_far = value != static_cast<bool>(flipped_[column]);
    if (const int i = place_[column]; i >= 0) {
        if (is_far) flip_line(i, 1);
        upper_[i] = 0;
        return;
    }
    const int j = ~place_[column];
    if (is_far) {
        for (int i = 0; i < height(); ++i) value_[i] += line(i)[j];
        objective_ += reduced_[j];
    }
    remove_nonbasic(j);
}

MLST_CLONED float Tableau::norm(int i) const {
    Vector squares{1};
    for (int j = 0, end = padded(); j < end; j += lanes)
        squares += vector_at(line(i) + j) * vector_at(line(i) + j);
    return total(squares);
}

// By steepest edge. Returns -1 if every line is within its bounds.
MLST_CLONED int Tableau::leaving_line() const {
    const float *value = value_.data(), *upper = upper_.data(), *norm = norm_.data();
    // A score's last bits give way to the number of its line.
    const int end = height(), number = static_cast<int>(std::bit_ceil<unsigned>(end + 1)) - 1;
    int best = 0;
    for (int i = 0; i < end; ++i) {
        const float below = -value[i], above = value[i] - upper[i];
        const float excess = below > above ? below : above;
        const int score = (bits_of(excess * excess / norm[i]) & ~number) | (i + 1);
        best = std::max(best, score & -static_cast<int>(excess > feasibility));
    }
    return (best & number) - 1;
}

// Harris's test: the greatest entry among the ratios that are nearly least.
MLST_CLONED int Tableau::entering_column(int i) const {
    const float *entries = line(i), *reduced = reduced_.data();
    const int end = padded();
    int least = bits_of(unbounded), greatest = 0;
    for (int j = 0; j < end; ++j) {
        const float ratio = (reduced[j] + optimality) / std::max(entries[j], least_pivot);
        least = std::min(least, bits_of(entries[j] > least_pivot ? ratio : unbounded));
    }
    if (least == bits_of(unbounded)) return -1;
    const auto step = std::bit_cast<float>(least);
    for (int j = 0; j < end; ++j)
        greatest = std::max(greatest, bits_of(reduced[j] <= step * entries[j] ? entries[j] : 0));
    for (int j = 0; j < width(); ++j)
        if (bits_of(entries[j]) == greatest && reduced[j] <= step * entries[j]) return j;
    return -1;
}

MLST_CLONED void Tableau::pivot(int i, int j) {
    float* own = line(i);
    const int end = padded();
    const float inverse = 1 / own[j], entering = value_[i] * -inverse;
    for (int k = 0; k < end; ++k) own[k] *= -inverse;
    own[j] = inverse - 1;  // so that adding a multiple of the line also replaces the column
    float *entries = line(0), *value = value_.data(), *norm = norm_.data();
    for (int other = 0, lines = height(), stride = stride_; other < lines;
         ++other, entries += stride) {
        const float factor = entries[j];
        if (other == i || std::abs(factor) < negligible) continue;
        value[other] += factor * entering;
        Vector squares{1};
#pragma GCC unroll 4
        for (int k = 0; k < end; k += lanes) {
            const Vector sum = vector_at(entries + k) += factor * vector_at(own + k);
            squares += sum * sum;
        }
        norm[other] = total(squares);
    }
    norm_[i] = std::max(norm_[i] * inverse * inverse, 1.0f);
    float* reduced = reduced_.data();
    const float factor = reduced[j];
    objective_ += static_cast<double>(factor) * entering;
    MLST_INDEPENDENT
    for (int k = 0; k < end; ++k) reduced[k] = std::max(reduced[k] + factor * own[k], 0.0f);
    own[j] = inverse;
    value_[i] = entering;
}

Tableau::Status Tableau::solve(double cutoff, int most_pivots) {
    last_step_ = 0;
    for (int pivots = 0; objective_ <= cutoff; ++pivots) {
        const int i = leaving_line();
        if (i < 0) return Status::optimal;
        if (pivots == most_pivots) return Status::unfinished;
        if (value_[i] > 0) flip_line(i, upper_[i]);
        const int j = entering_column(i);
        const double enough = (cutoff - objective_) / -value_[i];
        if (j < 0 || reduced_[j] / line(i)[j] > enough) {
            last_line_ = i;
            last_step_ = j < 0 ? 2 * enough + 1 : reduced_[j] / line(i)[j];
            break;
        }
        pivot(i, j);
        work_ += (height() + 16) * (padded() / lanes + 2);
        const bool was_fixed = upper_[i] == 0;
        std::swap(basic_[i], nonbasic_[j]);
        upper_[i] = basic_[i] < 0 ? unbounded : 1;
        if (basic_[i] >= 0) place_[basic_[i]] = i;
        if (nonbasic_[j] >= 0) place_[nonbasic_[j]] = ~j;
        if (was_fixed) remove_nonbasic(j);
    }
    return Status::cut_off;
}

void Tableau::rename_rows(const std::vector<int>& renamed) {
    for (int& variable : nonbasic_)
        if (variable < 0) variable = ~renamed[~variable];
    const int stride = padded();
    int kept = 0;
    for (int i = 0; i < height(); ++i) {
        const int variable = basic_[i];
        if (variable < 0 && renamed[~variable] < 0) continue;
        float* to = entries_.data() + static_cast<std::size_t>(kept) * stride;
        if (to != line(i)) std::copy(line(i), line(i) + stride, to);
        basic_[kept] = variable < 0 ? ~renamed[~variable] : variable;
        if (variable >= 0) place_[variable] = kept;
        value_[kept] = value_[i];
        norm_[kept] = norm_[i];
        upper_[kept++] = upper_[i];
    }
    basic_.resize(kept);
    value_.resize(kept);
    upper_.resize(kept);
    norm_.resize(kept);
    entries_.resize(static_cast<std::size_t>(kept) * (stride_ = stride));
    reduced_.resize(stride);
}

}  // namespace mlst
