#include "solvers/system.hpp"

#include <cmath>

#include "solvers/gauss_seidel.hpp"
#include "solvers/proof.hpp"

namespace fjsway {
namespace {

// After these a solve is hopeless.
constexpr int kMaxProducts = 200'000, kMaxStalls = 12;
// Roundings in a plain residual beside those of the row's sum: its few operations, and those by
// which the stored coefficients fail to add up to 1.
constexpr double kRowRoundings = 32;

[[noreturn]] void give_up() {
  throw ConvergenceError(
      "the equilibrium could not be solved to the required accuracy: some group has almost no "
      "resistance and almost no weight on outsiders; set such values to exactly 0, or try "
      "solver='lu'");
}

// Returns the least slack.
FJSWAY_VECTORISED double fill_coefficients(const Graph& graph, const double* resistance, Node begin,
                                           Node end, double* pivot, double* coupling,
                                           double* slack) noexcept {
  double negated = -1;
#pragma omp simd reduction(max : negated)
  for (Node u = begin; u < end; ++u) {
    const double alpha = resistance[u], others = graph.others_share(u);
    const double own = alpha + (1 - alpha) * others, share = alpha / own;
    pivot[u] = own;
    coupling[u] = (1 - alpha) * graph.scale(u) / (others > 0 ? own : kInfinity);
    slack[u] = share;
    negated = larger(negated, -share);
  }
  return -negated;
}

}  // namespace

void Coefficients::assign(Context& context, const Graph& graph, const Vector& resistance) {
  fit(context, graph.out(), {&pivot, &coupling, &slack});
  const auto fill = [&](Node begin, Node end) {
    return Totals{0, 0,
                  1 / fill_coefficients(graph, resistance.data(), begin, end, pivot.data(),
                                        coupling.data(), slack.data())};
  };
  longest_wait = over_chunks(context, graph.out(), fill, true).largest;
}

void System::set_resistance(Context& context, const Vector& resistance) {
  if (!rough_ && factorised() && resistance == resistance_) return;
  amplification_ = 0;
  lu_.reset();
  preconditioner_.reset();
  coefficients_.assign(context, graph_, resistance);
  if (!rough_) resistance_ = resistance;
}

void System::solve(Context& context, const Vector& b, double tolerance, Vector& x, bool sweeps) {
  const double gain = amplification(context);
  fit(context, graph_.out(), {&rhs_, &residual_, &correction_});
  over_rows(context, graph_.out(), [&](Node u) { rhs_[u] = b[u] / coefficients_.pivot[u]; });
  if (sweeps && !rough_ && gain <= tuning.swept_wait && choice_.kind == SolverKind::automatic)
    relax(context, Side::forward, 2 * tolerance / gain, rhs_, x);  // it leaves less than it changes
  refine(context, Side::forward, gain, tolerance, rhs_, x);
}

// With y = coupling · pivot · z the system reads (I − diag(coupling) Aᵀ) y = coupling · q, which
// has the forward system's form.
void System::solve_transposed(Context& context, const Vector& q, double tolerance, Vector& z) {
  const Vector &pivot = coefficients_.pivot, &coupling = coefficients_.coupling;
  const double gain = amplification(context);
  Vector& y = scaled_adjoint_;
  y.resize(q.size());
  rhs_.resize(q.size());
  norm_.resize(q.size());
  over_rows(context, graph_.in(), [&](Node u) {
    norm_[u] = 1 / (coupling[u] > 0 ? coupling[u] : kInfinity);
    rhs_[u] = coupling[u] * q[u];
    y[u] = coupling[u] * pivot[u] * z[u];
  });
  if (std::all_of(rhs_.begin(), rhs_.end(), [](double f) { return f == 0; })) y = rhs_;
  refine(context, Side::transposed, gain, tolerance, rhs_, y);
  over_rows(context, graph_.in(), [&](Node u) { z[u] = y[u] / (coupling[u] * pivot[u]); });
  over_rows(context, graph_.in(), [&](Node u) {
    if (!(coupling[u] > 0)) z[u] = (q[u] + graph_.in().dot(u, y.data())) / pivot[u];
  });
}

double System::amplification(Context& context) {
  if (rough_) return 1;
  if (amplification_ > 0) return amplification_;
  const double walk =
      longest_walk(coefficients_.longest_wait, tuning.plain_wait, [&](double residual) {
        walk_length_.resize(graph_.size(), 1);
        refine(context, Side::forward, 1, residual, Vector(graph_.size(), 1), walk_length_);
        return std::span(walk_length_);
      });
  if (!(walk * kEpsilon < 0.5)) give_up();  // rounding has taken over
  return amplification_ = walk;
}

// Ends when gain · residual is within the tolerance, which is relative on the transposed side.
void System::refine(Context& context, Side side, double gain, double tolerance, const Vector& f,
                    Vector& y) {
  if (rough_ && relax(context, side, tolerance, f, y)) return;
  const Rows& out = graph_.out();
  over_rows(context, out, [&](Node u) { y[u] = coefficients_.coupling[u] == 0 ? f[u] : y[u]; });
  needs_doubles_ = false;
  double best = kInfinity;
  Vector leftover;
  for (int products = 0, stalls = 0;;) {
    Accuracy now = measure(context, side, f, y, residual_);
    const double unit = side == Side::forward ? 1 : now.solution > 0 ? now.solution : now.residual;
    const double goal = tolerance * unit / gain;
    sharpen(context, side, goal, f, y, residual_, now);
    const double bound = now.worst();
    if (bound <= goal) return;
    if (products >= Krylov::kLongSolve) context.keep_time();

    stalls = bound < 0.9 * best ? 0 : stalls + 1;
    best = std::min(best, bound);
    const bool hopeless = stalls > kMaxStalls || products > kMaxProducts || !std::isfinite(bound);
    const double ahead = hopeless ? kInfinity : tuning.outlook * products * graph_.product_work();
    if ((hopeless || products >= tuning.patience) && choice_.weigh(context, ahead, 1)) {
      stalls = 0;
      products = 0;
    } else if (hopeless) {
      give_up();
    }

    needs_doubles_ |= stalls > 0;
    // An iteration reduces the largest residual, which is not the transposed side's norm. Where y
    // is as good as doubles allow, the same aim would miss in the same way, so a stall lowers it.
    const double aim =
        std::max(0.7 * (goal - std::min(now.rounding, goal / 4)), now.rounding / 100);
    const double reduction = aim / now.residual * std::pow(0.1, stalls);
    const Progress progress = correct(context, side, std::clamp(reduction, 1e-13, 0.7), products);
    const bool reached = progress != Progress::unsure;
    // Rounding y leaves a residual that may be above the goal. The correction's own residual does
    // not suffer from that. With the rounding of the one that it corrects, it is that of the sum.
    const bool near_rounding = 64 * kEpsilon * now.solution > goal && now.rounding < goal;
    bool proved = false;
    if (!reached || (near_rounding && progress == Progress::all)) {
      Accuracy left = measure(context, side, residual_, correction_, leftover);
      sharpen(context, side, goal, residual_, correction_, leftover, left);
      proved = left.worst() + now.rounding <= goal;
      if (!reached && !proved && !(left.residual < now.residual)) {  // BiCGSTAB has broken down
        correction_.assign(graph_.size(), 0);
        for (int sweeps = std::max(10, products / 2), k = 0; k < sweeps;
             ++k, ++products, ++products_) {
          context.keep_time();
          gauss_seidel(rows_of(side), coefficients_.coupling, residual_, k % 2, correction_);
        }
      }
    }
    over_rows(context, out, [&](Node u) { y[u] += correction_[u]; });
    if (proved || (rough_ && progress == Progress::all)) return;
  }
}

// The residual's norm is `first` plus `largest`, and the solution's `second` plus `highest`.
Totals System::norms(Side side, Node begin, Node end, const Vector& r, const Vector& y) const {
  double first = 0, second = 0, largest = 0, highest = 0;
  if (side == Side::forward) {
#pragma omp simd reduction(+ : first) reduction(max : largest, highest)
    for (Node u = begin; u < end; ++u) {
      first += 0 * r[u];  // carries a NaN, which max would drop
      largest = larger(largest, std::abs(r[u]));
      highest = larger(highest, std::abs(y[u]));
    }
  } else {
    for (Node u = begin; u < end; ++u) {
      first += norm_[u] * std::abs(r[u]);
      second += norm_[u] * std::abs(y[u]);
    }
  }
  return {first, second, largest, highest};
}

// By one plain product.
System::Accuracy System::measure(Context& context, Side side, const Vector& f, const Vector& y,
                                 Vector& r) {
  const Vector& coupling = coefficients_.coupling;
  const Rows& rows = rows_of(side);
  context.poll();
  r.resize(y.size());
  ++products_;
  const Totals totals = over_chunks(context, rows, [&](Node begin, Node end) {
    rows.multiply(begin, end, y.data(), r.data());
    for (Node u = begin; u < end; ++u) r[u] = f[u] - y[u] + coupling[u] * r[u];
    return norms(side, begin, end, r, y);
  });
  const double residual = totals.first + totals.largest, solution = totals.second + totals.highest;
  const double rounding = (rows.longest + kRowRoundings) * solution / 2 + 2 * residual;
  return {residual, kEpsilon * rounding, solution};
}

// Once rounding matters, sums in wide precision the rows that are too long for the goal: hubs, or
// all rows where walks are long.
void System::sharpen(Context& context, Side side, double goal, const Vector& f, const Vector& y,
                     Vector& r, Accuracy& accuracy) {
  if (!(accuracy.rounding > std::max(goal / 4, 1e-6 * accuracy.residual))) return;
  const Rows& rows = rows_of(side);
  const double plain_terms = goal / (4 * kEpsilon * accuracy.solution) - kRowRoundings;
  const bool forward = side == Side::forward;
  const Totals totals = over_chunks(context, rows, [&](Node begin, Node end) {
    double summed = 0, highest = 0;
    for (Node u = begin; u < end; ++u) {
      if (rows.degree(u) <= plain_terms) continue;
      Wide row;
      row.add(f[u]);
      row.add_product(-coefficients_.slack[u], y[u]);
      row.add_product(coefficients_.coupling[u], graph_.pull(rows, u, y.data()));
      r[u] = row.value();
      if (forward) highest = larger(highest, row.error());
      if (!forward) summed += norm_[u] * row.error();
    }
    const Totals part = norms(side, begin, end, r, y);
    return Totals{part.first, summed, part.largest, highest};
  });
  accuracy.residual = totals.first + totals.largest;
  accuracy.rounding = totals.second + totals.highest;
  if (plain_terms >= 0) accuracy.rounding += goal / 8 + 2 * kEpsilon * accuracy.residual;
}

System::Progress System::iterate(Context& context, Side side, double reduction, int& products) {
  const Rows& rows = rows_of(side);
  const Balance& balance = graph_.balance();
  const Vector& factors = side == Side::forward ? balance.of_rows : balance.of_columns;
  Krylov::Request request{rows, balance.exists ? &factors : nullptr, coefficients_.coupling,
                          reduction, std::max(static_cast<int>(tuning.patience), 2 * products)};
  if (preconditioner_) {
    request.precondition = [&](const double* r, double* z) {
      preconditioner_->apply(context, side == Side::transposed, r, z);
      products_ += 2 * preconditioner_->entries() / graph_.product_work() + 1;
    };
  } else if (rows.size() >= tuning.single_rows && !needs_doubles_) {
    note(Path::single);
    const double rounds = std::ceil(std::log(reduction) / std::log(tuning.single_reduction));
    request.reduction = std::pow(reduction, 1 / rounds);
    request.max_products = tuning.single_products;
    request.single_precision = true;
  }
  request.impatient = choice_.kind == SolverKind::automatic && !rough_ && !preconditioner_;
  note(Path::krylov);
  const auto outcome = krylov_.solve(context, request, residual_, correction_);
  products += outcome.products;
  products_ += outcome.products + 1;
  if (outcome.crawled) {
    preconditioner_ = std::make_unique<SampledCholesky>(context, graph_, coefficients_.coupling,
                                                        coefficients_.slack);
    products_ += tuning.cholesky_products * preconditioner_->entries() / graph_.product_work();
    return iterate(context, side, reduction, products);
  }
  needs_doubles_ |= !outcome.reached;
  // A long BiCGSTAB run can lose track of its residual.
  const bool trusted =
      outcome.reached && (graph_.symmetric() || outcome.products < Krylov::kLongSolve);
  return !trusted                         ? Progress::unsure
         : request.reduction == reduction ? Progress::all
                                          : Progress::part;
}

// Approximates the correction for the current residual.
System::Progress System::correct(Context& context, Side side, double reduction, int& products) {
  if (!choice_.lu()) return iterate(context, side, reduction, products);
  const Vector& coupling = coefficients_.coupling;
  const Ordering& ordering = choice_.ordering(context);
  if (!lu_) {
    lu_ = std::make_unique<Lu>(context, graph_, ordering, coupling);
    products_ += ordering.work() / graph_.product_work();
  }
  products_ += 2 * ordering.entries / graph_.product_work();
  correction_ = residual_;
  if (side == Side::forward) {
    lu_->solve(correction_);
    return Progress::all;
  }
  for (Node u = 0; u < graph_.size(); ++u) {
    correction_[u] = coupling[u] > 0 ? correction_[u] / coupling[u] : 0;
  }
  lu_->solve_transposed(correction_);
  for (Node u = 0; u < graph_.size(); ++u) correction_[u] *= coupling[u];
  return Progress::all;
}

// On a small graph a sweep costs far less than a Krylov step, so sweeps go first, for as long as
// they gain quickly. Returns whether they reached the tolerance.
bool System::relax(Context& context, Side side, double tolerance, const Vector& f, Vector& y) {
  if (!Slices::suit(rows_of(side))) return false;
  const Slices& slices = graph_.slices(rows_of(side));
  const double* coupling = coefficients_.coupling.data();
  const bool forward = side == Side::forward;
  context.poll();
  y.reserve(y.size() + 1);
  y.push_back(0);
  bool reached = false;
  double previous = kInfinity;
  for (int slow = 0; !reached && slow < (forward ? tuning.slow_sweeps : 1);) {
    const Totals moved =
        gauss_seidel(slices, coupling, f.data(), forward ? nullptr : norm_.data(), y.data());
    products_ += tuning.sweep_products;
    const double residual = forward ? moved.largest : moved.first;
    reached = residual <= tolerance * (forward ? 1 : moved.second);
    slow += !(residual < (forward ? tuning.slow_sweep : tuning.slow_adjoint_sweep) * previous);
    previous = residual;
  }
  y.pop_back();
  return reached;
}

}  // namespace fjsway
