// Dense matrix-vector products, sums and substitutions. Sweeps and time integration need millions of them with a few
// dozen rows. At that size BLAS spends most of its time on set-up, and it has no product of a real matrix with a
// complex vector.
#include <cstring>

#include "linalg/dense.h"
#include "linalg/simd.h"

namespace whorl {
namespace {

constexpr Index largest_small_matrix = 1 << 17;  // entries
constexpr Index sum_registers = 10;

/// Multiplies a strip of 4 * packs rows of `a` by x, with the sums in SIMD registers. `parts` is 1 for a real vector
/// and 2 for a complex one.
template <Index packs, Index parts>
[[gnu::always_inline]] inline void multiply_strip(const double* a, Index stride, Index columns, const double* x,
                                                  double* y) {
  Pack sums[packs * parts] = {};
  for (Index j = 0; j < columns; ++j) {
#pragma GCC unroll 10
    for (Index k = 0; k < packs * parts; ++k) {
      Pack entries;
      std::memcpy(&entries, a + stride * j + pack_size * (k / parts), sizeof(Pack));
      sums[k] += entries * x[parts * j + k % parts];
    }
  }
#pragma GCC unroll 64
  for (Index i = 0; i < pack_size * packs * parts; ++i)
    y[i] = sums[i / (pack_size * parts) * parts + i % parts][i / parts % pack_size];
}

template <Index most, Index parts>
[[gnu::always_inline]] inline void multiply_strip_of(Index packs, const double* a, Index stride, Index columns,
                                                     const double* x, double* y) {
  if (packs == most)
    multiply_strip<most, parts>(a, stride, columns, x, y);
  else if constexpr (most > 1)
    multiply_strip_of<most - 1, parts>(packs, a, stride, columns, x, y);
}

/// Multiplies in as few strips of rows as the registers allow. The last strip may overlap the one before it.
template <Index parts>
[[gnu::always_inline]] inline void multiply_small(const Matrix& a, const double* x, double* y) {
  const Index rows = a.rows();
  for (Index i = 0; i < parts * rows && rows < pack_size; ++i) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index j = 0; j < a.cols(); ++j) sum += a(i / parts, j) * x[parts * j + i % parts];
    y[i] = sum;
  }
  for (Index row = 0; row < rows && rows >= pack_size;) {
    const Index packs = std::min({(rows - row + pack_size - 1) / pack_size, rows / pack_size, sum_registers / parts});
    row = std::min(row, rows - pack_size * packs);
    multiply_strip_of<sum_registers / parts, parts>(packs, a.data() + row, rows, a.cols(), x, y + parts * row);
    row += pack_size * packs;
  }
}

WHORL_WIDE_VECTORS void multiply_real(const Matrix& a, const double* x, double* y) { multiply_small<1>(a, x, y); }
WHORL_WIDE_VECTORS void multiply_complex(const Matrix& a, const double* x, double* y) { multiply_small<2>(a, x, y); }

WHORL_WIDE_VECTORS void add_entries(Index count, double factor, const double* from, double* to) {
#pragma omp simd
  for (Index i = 0; i < count; ++i) to[i] += factor * from[i];
}

WHORL_WIDE_VECTORS void mix_entries(Index count, Complex s, const double* a, const double* b, const double* c,
                                    double* to) {
  const Complex square = s * s;
#pragma omp simd
  for (Index i = 0; i < count; ++i) {
    to[2 * i] = a[i] + s.real() * b[i] + square.real() * c[i];
    to[2 * i + 1] = s.imag() * b[i] + square.imag() * c[i];
  }
}

/// x -= factor column, for complex numbers, two at a time.
[[gnu::always_inline]] inline void subtract_column(Index count, Complex factor, const Complex* column, Complex* x) {
  const Pack crossed{-factor.imag(), factor.imag(), -factor.imag(), factor.imag()};
  Index i = 0;
  for (; i + 2 <= count; i += 2) {
    Pack entries;
    Pack sum;
    std::memcpy(&entries, column + i, sizeof(Pack));
    std::memcpy(&sum, x + i, sizeof(Pack));
    sum -= factor.real() * entries + crossed * Pack{entries[1], entries[0], entries[3], entries[2]};
    std::memcpy(static_cast<void*>(x + i), &sum, sizeof(Pack));
  }
  if (i < count) x[i] -= factor * column[i];
}

/// Solves L U x = b in place. L has a unit diagonal.
WHORL_WIDE_VECTORS void substitute(Index n, const Complex* factors, Complex* x) {
  for (Index j = 0; j < n; ++j) subtract_column(n - j - 1, x[j], factors + n * j + j + 1, x + j + 1);
  for (Index j = n - 1; j >= 0; --j) {
    const Complex pivot = factors[n * j + j];
    x[j] *= std::conj(pivot) / (pivot.real() * pivot.real() + pivot.imag() * pivot.imag());
    subtract_column(j, x[j], factors + n * j, x);
  }
}

}  // namespace

ComplexVector ComplexLuFactors::solve(ComplexVector b) const {
  for (Index i = 0; i < b.size(); ++i) std::swap(b[i], b[pivots_[i] - 1]);
  substitute(b.size(), factors_.data(), b.data());
  return b;
}

void add_multiple(Matrix& target, double factor, const Matrix& a) {
  add_entries(a.size(), factor, a.data(), target.data());
}

ComplexMatrix quadratic_at(Complex s, const Matrix& a, const Matrix& b, const Matrix& c) {
  ComplexMatrix sum(a.rows(), a.cols());
  mix_entries(a.size(), s, a.data(), b.data(), c.data(), reinterpret_cast<double*>(sum.data()));
  return sum;
}

void set_product(Vector& y, const Matrix& a, const Vector& x) {
  y.resize(a.rows());
  if (a.size() == 0)
    y.setZero();
  else if (a.size() > largest_small_matrix)
    y.noalias() = a * x;
  else
    multiply_real(a, x.data(), y.data());
}

Vector times(const Matrix& a, const Vector& x) {
  Vector y;
  set_product(y, a, x);
  return y;
}

ComplexVector times(const Matrix& a, const ComplexVector& x) {
  ComplexVector y(a.rows());
  if (a.size() == 0 || a.size() > largest_small_matrix) {
    y.real() = times(a, Vector(x.real()));
    y.imag() = times(a, Vector(x.imag()));
  } else {
    multiply_complex(a, reinterpret_cast<const double*>(x.data()), reinterpret_cast<double*>(y.data()));
  }
  return y;
}

std::vector<ComplexVector> times_each(const Matrix& a, const std::vector<ComplexVector>& vectors) {
  constexpr Index fewest_for_blas = 4;  // it begins by copying the matrix
  const Index count = std::ssize(vectors);
  std::vector<ComplexVector> results;
  results.reserve(vectors.size());
  if (count < fewest_for_blas) {
    for (const ComplexVector& x : vectors) results.push_back(times(a, x));
    return results;
  }
  Matrix parts(a.cols(), 2 * count);
  for (Index j = 0; j < count; ++j) {
    parts.col(2 * j) = vectors[j].real();
    parts.col(2 * j + 1) = vectors[j].imag();
  }
  parts = product(a, parts);
  for (Index j = 0; j < count; ++j) {
    ComplexVector& y = results.emplace_back(a.rows());
    y.real() = parts.col(2 * j);
    y.imag() = parts.col(2 * j + 1);
  }
  return results;
}

}  // namespace whorl
