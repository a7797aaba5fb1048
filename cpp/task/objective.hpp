// What a shift raises, if that is no quantile.
#pragma once

#include "graph/links.hpp"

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

  const Graph& graph() const { return links_.graph(); }
  double value(const Vector& x) const override;
  void slope(const Vector& x, Vector& q) const override { slope(links_, x, q); }
  const double* curvature() const override { return terms_.square.data(); }
  bool monotone() const override { return monotone_; }

  double pooled_sum(const Vector& x) const;
  double pooled_factor() const { return terms_.pooled; }
  double edge_factor() const { return terms_.edges; }
  const double* shares() const { return terms_.share.data(); }

  // On the same graph with edits.
  void slope(const Links& links, const Vector& x, Vector& q) const;
  double slope_at(const Links& links, const Vector& x, double pooled_sum, Node u) const;

  // If the opinions move by d = M⁻¹b, the second-order term is the pooled one, plus
  // Σ (column_weight·d + 2·source_weight·b)·d. `coupling` is the node's entry of I − M for each
  // unit of weight.
  double column_weight(const Links& links, Node u, double coupling) const;
  double source_weight(double coupling) const { return coupling > 0 ? terms_.edges / coupling : 0; }
  // All of them, for the system with these resistances.
  void column_weights(const Vector& resistance, Vector& weights) const;
  // For node u's column g, in O(n), and for the slope q at x.
  Along along(Node u, const double* g, const Vector& q, const Vector& weights) const;

 private:
  double heard_by(const Links& links, Node u) const;  // the weight that others put on the node

  const Links links_;
  const Terms terms_;
  bool monotone_ = terms_.edges == 0 && terms_.pooled == 0;
};

}  // namespace fjsway
