#include "solvers/system.hpp"

#include <cmath>

#include "graph/entries.hpp"
#include "solvers/gauss_seidel.hpp"

namespace fjsway {
namespace {

// Products before fill is predicted. Ordering a large graph costs about as much.
constexpr int kPatience = 300;
constexpr int kMaxProducts = 200'000;
constexpr int kMaxStalls = 12;
constexpr double kSingleReduction = 2e-6;
constexpr int kSingleProducts = 100;
constexpr double kSweepProducts = 0.7;  // the time of a sweep by slices

[[noreturn]] void give_up() {
  throw ConvergenceError(
      "the equilibrium could not be solved to the required accuracy: some group has almost no "
      "resistance and almost no weight on outsiders; set such values to exactly 0, or try "
      "solver='lu'");
}

// Returns the least slack.
FJSWAY_VECTORISED double fill_coefficients(const Graph& graph, const double* resistance, Node begin,
                                           Node end, double* pivot, double* coupling,
                                           double* slack) {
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
  longest_wait =
      over_light_chunks(context, graph.out(), [&](Node begin, Node end) {
        return Totals{0, 0,
                      1 / fill_coefficients(graph, resistance.data(), begin, end, pivot.data(),
                                            coupling.data(), slack.data())};
      }).largest;
}

void System::set_resistance(Context& context, const Vector& resistance) {
  if (!rough_ && factorised() && resistance == resistance_) return;
  amplification_ = 0;
  lu_.reset();
  preconditioner_.reset();
  coefficients_.assign(context, graph_, resistance);
  if (!rough_) resistance_ = resistance;
}

void System::solve(Context& context, const Vector& b, double tolerance, Vector& x) {
  const double gain = amplification(context);
  fit(context, graph_.out(), {&rhs_, &residual_, &correction_});
  over_entries(context, graph_.out(), [&](Node u) { rhs_[u] = b[u] / coefficients_.pivot[u]; });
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
  over_entries(context, graph_.in(), [&](Node u) {
    norm_[u] = 1 / (coupling[u] > 0 ? coupling[u] : kInfinity);
    rhs_[u] = coupling[u] * q[u];
    y[u] = coupling[u] * pivot[u] * z[u];
  });
  if (std::all_of(rhs_.begin(), rhs_.end(), [](double f) { return f == 0; })) y = rhs_;
  refine(context, Side::transposed, gain, tolerance, rhs_, y);
  over_entries(context, graph_.in(), [&](Node u) { z[u] = y[u] / (coupling[u] * pivot[u]); });
  over_entries(context, graph_.in(), [&](Node u) {
    if (!(coupling[u] > 0)) z[u] = (q[u] + graph_.in().dot(u, y.data())) / pivot[u];
  });
}

// M⁻¹ has no negative entry, so any h with M h ≥ γ·1 proves ‖M⁻¹‖∞ ≤ max(h) / γ. The vector of
// ones serves while every node has some resistance; otherwise a rough solve finds one.
double System::amplification(Context& context) {
  if (rough_) return 1;
  if (amplification_ > 0) return amplification_;
  if (coefficients_.longest_wait <= 1e4) return amplification_ = coefficients_.longest_wait;
  constexpr double kShortfall = 0.5;
  walk_length_.resize(graph_.size(), 1);
  refine(context, Side::forward, 1, kShortfall, Vector(graph_.size(), 1), walk_length_);
  const auto [shortest, longest] = std::minmax_element(walk_length_.begin(), walk_length_.end());
  if (!(*shortest > 0 && *longest * kEpsilon < 0.25)) give_up();  // rounding has taken over
  return amplification_ = *longest / (1 - kShortfall);
}

// Ends when gain · residual is within the tolerance, which is relative on the transposed side.
void System::refine(Context& context, Side side, double gain, double tolerance, const Vector& f,
                    Vector& y) {
  if (rough_ && relax(context, side, tolerance, f, y)) return;
  // Sets y to `value` of each node, and returns the largest in size.
  const auto update = [&](auto value) {
    return over_chunks(context, graph_.out(),
                       [&](Node begin, Node end) {
                         double largest = 0;
#pragma omp simd reduction(max : largest)
                         for (Node u = begin; u < end; ++u)
                           largest = larger(largest, std::abs(y[u] = value(u)));
                         return Totals{0, 0, largest};
                       })
        .largest;
  };
  double magnitude = update([&](Node u) { return coefficients_.coupling[u] == 0 ? f[u] : y[u]; });
  needs_doubles_ = false;
  double best = kInfinity;
  Vector leftover;
  for (int products = 0, stalls = 0;;) {
    // A plain sum of so many terms rounds by a quarter of the tolerance at the very most.
    const double plain_terms =
        tolerance / (2 * kEpsilon * gain * (side == Side::forward ? magnitude : 1));
    const Accuracy now = measure(context, side, plain_terms, f, y, residual_);
    const double allowed = tolerance * (side == Side::forward ? 1
                                        : now.solution > 0    ? now.solution
                                                              : now.residual);
    const double bound = gain * now.residual;
    if (bound <= allowed) return;

    stalls = bound < 0.9 * best ? 0 : stalls + 1;
    best = std::min(best, bound);
    const bool hopeless = stalls > kMaxStalls || products > kMaxProducts || !std::isfinite(bound);
    if (kind_ == SolverKind::automatic && (hopeless || products >= kPatience) &&
        worth_factorising(context, hopeless ? kInfinity : products)) {
      kind_ = SolverKind::lu;
      stalls = 0;
      products = 0;
    } else if (hopeless) {
      give_up();
    }

    needs_doubles_ |= stalls > 0;
    const Progress progress =
        correct(context, side, std::max(0.7 * allowed / bound, 1e-13), products);
    const bool reached = progress != Progress::unsure;
    // Rounding y leaves a residual that the gain may lift above the tolerance. The correction's
    // own residual does not suffer from that, and bounds the error of the sum just as well.
    const bool near_rounding = 64 * kEpsilon * gain * now.solution > allowed;
    double left = kInfinity;
    if (!reached || (near_rounding && progress == Progress::all)) {
      left = measure(context, side, 0, residual_, correction_, leftover).residual;
      if (!reached && !(left < now.residual)) {
        const int sweeps = std::max(10, products / 2);
        sweep(context, side, sweeps);
        products += sweeps;
        left = kInfinity;
      }
    }
    magnitude = update([&](Node u) { return y[u] + correction_[u]; });
    if (gain * left <= allowed || (rough_ && progress == Progress::all)) return;
  }
}

System::Accuracy System::measure(Context& context, Side side, double plain_terms, const Vector& f,
                                 const Vector& y, Vector& r) {
  const Vector& coupling = coefficients_.coupling;
  const Rows& rows = rows_of(side);
  const bool rows_sum_to_slack = side == Side::forward || graph_.symmetric();
  context.poll();
  r.resize(y.size());
  ++products_;
  const Totals totals = over_chunks(context, rows, [&](Node begin, Node end) {
    rows.multiply(begin, end, y.data(), r.data());
    for (Node u = begin; u < end; ++u) r[u] = f[u] - y[u] + coupling[u] * r[u];
    // Summing differences is slower, but stays accurate for hubs and for tiny resistances.
    // Nodes come by falling degree, to within a self-loop.
    for (Node u = begin; u < end && rows_sum_to_slack && rows.degree(u) + 5 > plain_terms; ++u) {
      const double own = y[u], pull = rows.sum(u, [&](Node v) { return y[v] - own; });
      r[u] = f[u] - coefficients_.slack[u] * own + coupling[u] * pull;
    }
    double first = 0, second = 0, largest = 0;
    if (side == Side::forward) {
#pragma omp simd reduction(+ : first) reduction(max : second, largest)
      for (Node u = begin; u < end; ++u) {
        largest = larger(largest, std::abs(r[u]));
        first += 0 * r[u];  // carries a NaN, which max would drop
        second = larger(second, std::abs(y[u]));
      }
    } else {
      for (Node u = begin; u < end; ++u) {
        first += norm_[u] * std::abs(r[u]);
        second += norm_[u] * std::abs(y[u]);
      }
    }
    return Totals{first, second, largest};
  });
  const double chunks = side == Side::forward ? static_cast<double>(rows.chunks.size() - 1) : 1;
  return {totals.largest + totals.first, totals.second / chunks};
}

System::Progress System::iterate(Context& context, Side side, double reduction, int& products) {
  const Rows& rows = rows_of(side);
  const Balance& balance = graph_.balance();
  const Vector& factors = side == Side::forward ? balance.of_rows : balance.of_columns;
  Krylov::Request request{rows, balance.exists ? &factors : nullptr, coefficients_.coupling,
                          reduction, std::max(kPatience, 2 * products)};
  if (preconditioner_) {
    request.precondition = [&](const double* r, double* z) {
      preconditioner_->apply(context, side == Side::transposed, r, z);
      products_ += 2 * preconditioner_->entries() / graph_.product_work() + 1;
    };
  } else if (!rows.tiles.empty() && !needs_doubles_) {
    // Single precision halves the traffic of a large graph. It is good for five digits a round.
    const double rounds = std::ceil(std::log(reduction) / std::log(kSingleReduction));
    request.reduction = std::pow(reduction, 1 / rounds);
    request.max_products = kSingleProducts;
    request.single_precision = true;
  }
  request.impatient = kind_ == SolverKind::automatic && !rough_ && !preconditioner_;
  const auto outcome = krylov_.solve(context, request, residual_, correction_);
  products += outcome.products;
  products_ += outcome.products + 1;
  if (outcome.crawled) {
    preconditioner_ = std::make_unique<SampledCholesky>(context, graph_, coefficients_.coupling,
                                                        coefficients_.slack);
    products_ += 100 * preconditioner_->entries() / graph_.product_work();
    return iterate(context, side, reduction, products);
  }
  needs_doubles_ |= !outcome.reached;
  // A long BiCGSTAB run can lose track of its residual.
  const bool trusted = outcome.reached && (graph_.symmetric() || outcome.products < 40);
  return !trusted                         ? Progress::unsure
         : request.reduction == reduction ? Progress::all
                                          : Progress::part;
}

// Approximates the correction for the current residual.
System::Progress System::correct(Context& context, Side side, double reduction, int& products) {
  if (kind_ != SolverKind::lu) return iterate(context, side, reduction, products);
  const Vector& coupling = coefficients_.coupling;
  if (!ordering_) ordering_ = order_for_elimination(context, graph_);
  if (!lu_) {
    lu_ = std::make_unique<Lu>(context, graph_, *ordering_, coupling);
    products_ += ordering_->work() / graph_.product_work();
  }
  products_ += 2 * ordering_->entries / graph_.product_work();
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

// Gauss–Seidel, there and back, for when BiCGSTAB has broken down.
void System::sweep(Context& context, Side side, int sweeps) {
  correction_.assign(graph_.size(), 0);
  products_ += sweeps;
  for (int pass = 0; pass < sweeps; ++pass) {
    context.poll();
    gauss_seidel(rows_of(side), coefficients_.coupling, residual_, pass % 2, correction_);
  }
}

// On a small graph a sweep costs far less than a Krylov step, so sweeps go first, for as long as
// they gain quickly. An adjoint leaves them sooner: at its loose tolerance they would miss the slow
// modes, which are the groups of stooges. Returns whether they reached the tolerance.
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
  for (int slow = 0; !reached && slow < (forward ? 3 : 1);) {
    const Totals moved =
        gauss_seidel(slices, coupling, f.data(), forward ? nullptr : norm_.data(), y.data());
    products_ += kSweepProducts;
    const double residual = forward ? moved.largest : moved.first;
    reached = residual <= tolerance * (forward ? 1 : moved.second);
    slow += !(residual < (forward ? 0.8 : 0.55) * previous);
    previous = residual;
  }
  y.pop_back();
  return reached;
}

// Rent or buy: factorise once iterating has cost a fair share of what the predicted fill would.
bool System::worth_factorising(Context& context, double products) {
  if (!ordering_) ordering_ = order_for_elimination(context, graph_);
  return ordering_->fits() && ordering_->operations <= 20 * products * graph_.product_work();
}

}  // namespace fjsway
