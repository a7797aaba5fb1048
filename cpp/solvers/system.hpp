// The linear system X = I − diag(1 − α) W, solved to a proved accuracy.
#pragma once

#include <memory>

#include "solvers/krylov.hpp"
#include "solvers/lu.hpp"
#include "solvers/sampled_cholesky.hpp"

namespace fjsway {

// X with its rows scaled to a unit diagonal: X = diag(pivot) M, and M = I − diag(coupling) A.
struct Coefficients {
  Vector pivot, coupling;
  Vector slack;             // M·1 = α / pivot
  double longest_wait = 0;  // 1 / the least slack

  void assign(Context& context, const Graph& graph, const Vector& resistance);
};

// Iterative refinement around either a Krylov method or LU. A solve ends only when the residual and
// all that rounding could hide of it, times a bound on ‖M⁻¹‖, are within the tolerance; otherwise
// it throws ConvergenceError. The error is that before the solution is rounded to doubles, and M
// has the coefficients as stored: its rows sum to exactly `slack`.
class System {
 public:
  System(const Graph& graph, SolverKind kind) : graph_(graph), choice_{graph, kind} {}

  // Every closed group must have a member with some resistance. The same again keeps the factors.
  void set_resistance(Context& context, const Vector& resistance);

  // Improves the guess x until X x = b, with no entry more than `tolerance` off.
  // On a small graph with short walks, `sweeps` are the quicker way to a tolerance that is not
  // tight.
  void solve(Context& context, const Vector& b, double tolerance, Vector& x, bool sweeps = false);
  // Improves the guess z until Xᵀ z = q, with a relative error of at most `tolerance` in the
  // 1-norm of pivot · z.
  void solve_transposed(Context& context, const Vector& q, double tolerance, Vector& z);

  // An upper bound on ‖M⁻¹‖∞: the longest expected walk.
  double amplification(Context& context);

  // Makes later solves independent of earlier ones.
  void forget() { walk_length_.clear(); }
  // For heuristics: from now on tolerances bound the residual, and nothing is proved.
  void restart_roughly(SolverKind kind) { choice_.kind = kind, rough_ = true; }

  const Coefficients& coefficients() const { return coefficients_; }
  double products() const { return products_; }  // all work so far, in matrix products
  bool factorised() const { return lu_ || preconditioner_; }
  const Choice& choice() const { return choice_; }
  bool rough() const { return rough_; }

 private:
  enum class Side { forward, transposed };
  enum class Progress { all, part, unsure };  // of the reduction that a correction was asked for
  // In the norm that the side's error bound uses.
  struct Accuracy {
    double residual, rounding;  // as computed, and the most by which that is off
    double solution;

    double worst() const { return residual + rounding; }
  };

  const Rows& rows_of(Side side) const {
    return side == Side::forward ? graph_.out() : graph_.in();
  }
  void refine(Context& context, Side side, double gain, double tolerance, const Vector& f,
              Vector& y);
  Totals norms(Side side, Node begin, Node end, const Vector& r, const Vector& y) const;
  Accuracy measure(Context& context, Side side, const Vector& f, const Vector& y, Vector& r);
  void sharpen(Context& context, Side side, double goal, const Vector& f, const Vector& y,
               Vector& r, Accuracy& accuracy);
  Progress correct(Context& context, Side side, double reduction, int& products);
  Progress iterate(Context& context, Side side, double reduction, int& products);
  bool relax(Context& context, Side side, double tolerance, const Vector& f, Vector& y);

  const Graph& graph_;
  Choice choice_;
  bool rough_ = false, needs_doubles_ = false;
  double products_ = 0;
  Vector resistance_;  // unless the solves are rough
  Coefficients coefficients_;
  double amplification_ = 0;  // an upper bound on ‖M⁻¹‖∞, or 0 until one is needed
  Vector walk_length_;        // M⁻¹·1 roughly; kept as the next guess
  Vector rhs_, residual_, correction_, scaled_adjoint_;
  Vector norm_;  // 1 / coupling, or 0: the weights of the transposed side's 1-norm
  Krylov krylov_;
  std::unique_ptr<Lu> lu_;
  std::unique_ptr<SampledCholesky> preconditioner_;
};

}  // namespace fjsway
