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
//                       + edges·Σ w·(x[u] − x[v])² over the entries of the adjacency as given.
class Quadratic : public Objective {
 public:
  struct Terms {
    Vector centre, linear, square, share;
    double pooled, edges;
  };
  // f(x + t·g) = f(x) + t·first + t²·second.
  struct Along {
    double first, second;
  };

  Quadratic(const Graph& graph, Terms terms);

  const Graph& graph() const { return graph_; }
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
  // The factor on each unit of the node's row of A.
  double per_weight(Node u) const { return terms_.edges * graph_.unit(u); }

  const Graph& graph_;
  const Terms terms_;
  const bool edges_ = terms_.edges != 0 && !graph_.out().column.empty();
  bool monotone_ = terms_.edges == 0 && terms_.pooled == 0;
  // The sum of `per_weight` over each node's listeners, which only columns need.
  mutable Vector heard_by_;
  mutable std::once_flag summed_;
};

}  // namespace fjsway
