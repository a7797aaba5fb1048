// What a shift raises, if that is no quantile.
#pragma once

#include "graph/graph.hpp"

namespace fjsway {

class Objective {
 public:
  virtual ~Objective() = default;

  virtual double value(const Vector& x) const = 0;
  virtual void slope(const Vector& x, Vector& q) const = 0;
  // Half the second derivative by each opinion, if it is known.
  virtual const double* curvature() const { return nullptr; }
  // Whether it never falls when an opinion rises.
  virtual bool monotone() const { return false; }
};

// With d = x − centre:  Σ linear·d + Σ square·d² + pooled·(Σ share·d)²
//                       + Σ over u and v of strength[u]·O[u, v]·(x[u] − x[v])²,
// where O is W without self-loops, scaled again.
class Quadratic : public Objective {
 public:
  struct Terms {
    Vector centre, linear, square, share, strength;
    double pooled;
  };
  // f(x + t·g) = f(x) + t·first + t²·second.
  struct Along {
    double first, second;
  };

  Quadratic(const Graph& graph, Terms terms);

  double value(const Vector& x) const override;
  void slope(const Vector& x, Vector& q) const override;
  const double* curvature() const override { return terms_.square.data(); }
  bool monotone() const override { return monotone_; }

  // What `along` needs for the columns of the system with these resistances.
  void column_weights(const Vector& resistance, Vector& weights) const;
  // For node u's column g, in O(n), and for the slope q at x.
  Along along(Node u, const double* g, const Vector& q, const Vector& weights) const;

 private:
  double pooled_sum(const Vector& x) const;

  const Graph& graph_;
  const Terms terms_;
  Vector per_weight_, heard_by_;  // strength for each unit of A, and its sum over the listeners
  bool edges_ = false, monotone_ = true;
};

}  // namespace fjsway
